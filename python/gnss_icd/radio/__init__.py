"""Radios, through gr-osmosdr."""
