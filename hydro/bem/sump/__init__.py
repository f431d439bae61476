"""The hull in a closed rectangular basin."""
