"""The boundary-element solve: open water, sump and refinement."""
