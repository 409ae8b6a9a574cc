"""The description of a signal, and the band that holds it."""
