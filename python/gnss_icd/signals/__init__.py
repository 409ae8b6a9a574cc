"""One description for each signal, and the codes that they name."""
