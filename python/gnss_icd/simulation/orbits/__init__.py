"""The constellations that the simulator flies."""
