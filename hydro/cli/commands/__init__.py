"""One module to a command; each defines `command` and imports the library only when it runs."""
