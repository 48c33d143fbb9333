"""Base classes and pieces of drawing, which keep the sketches short."""
