"""A fix from a moment's samples, too short for tracking or any message."""
