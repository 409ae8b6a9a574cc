"""Satellite orbits and clocks."""
