"""Frame logs, trajectories and almanacs."""
