"""What the user asks to simulate."""
