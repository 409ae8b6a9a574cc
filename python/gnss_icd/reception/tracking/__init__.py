"""From samples to correlations and measurements."""
