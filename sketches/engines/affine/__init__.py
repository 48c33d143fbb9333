"""Iterated function systems: a point that is moved by maps chosen at random."""
