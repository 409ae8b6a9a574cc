"""The carrier frequencies."""

L1_HZ = 1575.42e6
L2_HZ = 1227.60e6
L5_HZ = 1176.45e6
S_HZ = 2492.028e6
"""NavIC's S band, which its L1 message gives corrections for."""
