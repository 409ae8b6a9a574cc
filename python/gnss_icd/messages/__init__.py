"""Navigation messages: one layout each, which both builds and parses."""
