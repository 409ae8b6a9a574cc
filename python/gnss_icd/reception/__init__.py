"""The stages of the receiver as plain classes, which the blocks wrap."""
