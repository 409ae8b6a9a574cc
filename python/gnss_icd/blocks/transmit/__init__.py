"""Sources, builders and modulators."""
