"""The LNAV message of the C/A and P codes."""
