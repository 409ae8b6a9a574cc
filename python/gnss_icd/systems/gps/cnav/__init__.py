"""The CNAV message of L5."""
