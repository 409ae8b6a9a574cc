"""What a satellite's broadcast is made from."""
