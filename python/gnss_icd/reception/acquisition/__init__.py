"""From samples to code phases and Dopplers."""
