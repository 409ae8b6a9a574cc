"""The user algorithms: time, orbits, delays and corrections."""
