"""Work that spans the layers: analytic against BEM, the whole job, design sweeps."""
