"""A reader for each kind of file: text in, plain data out."""
