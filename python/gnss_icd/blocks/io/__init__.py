"""Files, radios and outputs."""
