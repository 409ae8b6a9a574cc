"""From a scenario to what arrives at the antenna."""
