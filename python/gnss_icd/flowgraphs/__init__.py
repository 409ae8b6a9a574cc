"""Hierarchical blocks."""
