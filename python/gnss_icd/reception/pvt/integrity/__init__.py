"""Fault detection, exclusion and protection levels."""
