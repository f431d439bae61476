"""The checks of a verdict. Each kind is one class, which knows its level, its sentences and its bar."""
