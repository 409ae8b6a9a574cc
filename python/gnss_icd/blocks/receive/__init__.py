"""The stages of the receiver."""
