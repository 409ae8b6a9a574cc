"""From ranges to a position, with its covariance and protection levels."""
