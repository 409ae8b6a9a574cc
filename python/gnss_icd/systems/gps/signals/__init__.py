"""Codes and modulations."""
