"""What all blocks share, and the ways around the limits of GNU Radio."""
