"""Escape time: how many iterations it takes until abs(z) > 2."""
