"""A parts list as a spreadsheet saves it: its header, its rows, and the totals among them."""
