"""Results as tables of text, for the page and the terminal alike."""
