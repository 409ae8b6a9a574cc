"""The CNAV-2 message of L1C."""
