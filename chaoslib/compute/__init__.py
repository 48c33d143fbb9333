"""Making arithmetic fast: kernels and their cache, vector lanes, and formulas."""
