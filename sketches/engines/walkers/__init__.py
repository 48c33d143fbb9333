"""Random walkers that stick together."""
