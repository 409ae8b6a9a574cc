"""Time, orbits, atmosphere and the position solver."""
