"""The papers' closed forms, as published: no mesh, no solver."""
