"""Delays in the satellite, the ionosphere and the troposphere."""
