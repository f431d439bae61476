"""WAMIT's numeric tables, which OpenFAST reads and HAMS writes too."""
