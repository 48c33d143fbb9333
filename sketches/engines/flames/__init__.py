"""Fractal flames, after Scott Draves and Erik Reckase, "The Fractal Flame Algorithm"."""
