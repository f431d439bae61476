"""Other programs' tables, in and out, each in that program's own conventions."""
