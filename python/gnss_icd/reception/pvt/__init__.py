"""From observables to position, velocity and time."""
