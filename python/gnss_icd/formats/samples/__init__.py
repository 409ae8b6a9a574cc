"""Recordings and their metadata."""
