"""Playing a sketch: its keys, its time, and the tools that every sketch has. No window needed."""
