"""From measurements to pseudoranges and carrier phases."""
