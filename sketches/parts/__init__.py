"""Pieces of interface that sketches share: parameters, keys, drags and drawing."""
