"""The dataset: schema, reference point, NetCDF and simulator formats."""
