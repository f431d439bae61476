"""Tables for other programs, each in that program's own conventions."""
