"""Fractal image compression.

maps      what a picture becomes, and its packed bytes
search    finding the maps, for each block of a quadtree
decoding  applying them, at the picture's own size or at any point between its pixels
"""
