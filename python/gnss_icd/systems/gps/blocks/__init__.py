"""GPS's own blocks."""
