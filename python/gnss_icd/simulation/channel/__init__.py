"""The true delays from each satellite to the antenna."""
