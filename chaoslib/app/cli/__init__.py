"""What the user asks for: by a command line, a file or a paste."""
