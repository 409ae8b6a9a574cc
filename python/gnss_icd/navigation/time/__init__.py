"""Time scales and Earth orientation."""
