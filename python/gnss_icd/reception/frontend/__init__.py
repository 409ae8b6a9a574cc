"""Conditioning and quality of the samples."""
