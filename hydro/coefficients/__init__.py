"""The dataset: schema, reference point, NetCDF and the state-space model."""
