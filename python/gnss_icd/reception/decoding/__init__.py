"""From symbols to navigation data."""
