"""The canvas, its back ends, and the two ways to compute a picture pixel by pixel."""
