"""Error-control codes."""
