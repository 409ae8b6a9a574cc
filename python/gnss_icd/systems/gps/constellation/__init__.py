"""The orbits that the simulator flies for GPS."""
