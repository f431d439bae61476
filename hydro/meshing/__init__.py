"""From a hull's surface to the panels and lids that the solver takes."""
