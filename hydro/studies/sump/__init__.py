"""Paper C's treatment of the sump against the computed one."""
