"""One module to a topic; each function returns a matplotlib figure."""
