"""Shows a run to people: in a terminal, in Qt windows and on a page."""
