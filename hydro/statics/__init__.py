"""From a case to a floating body; hydrostatics, righting lever and sizing."""
