"""Mathematics too big for one sketch, or shared by two: arrays in, arrays out."""
