"""Films: a recipe for each frame, and the frames' pictures."""
