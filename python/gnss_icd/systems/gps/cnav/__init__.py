"""The CNAV message of L2C and L5."""
