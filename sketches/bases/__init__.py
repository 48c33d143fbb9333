"""Base classes for families of sketches that share their parameters and keys."""
