"""GNU Radio blocks, one stage a file."""
