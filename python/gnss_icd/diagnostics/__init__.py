"""Finds out what is wrong with a recording or a radio."""
