"""The files that a film's frames stream into: GIF, MP4 and WebP."""
