"""Files: reading and writing them safely, stills, the recipes inside them, and palettes."""
