"""The gnss-icd command."""
