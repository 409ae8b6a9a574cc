"""What CNAV and CNAV-2 share."""
