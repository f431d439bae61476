"""Every sentence, table and figure, for the terminal and the page."""
