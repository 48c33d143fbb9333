"""Films: a recipe for each frame, the frames' pictures, and the files that they stream into."""
