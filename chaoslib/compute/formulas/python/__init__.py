"""A Python function as a graph, by symbolic execution of its syntax tree.

What is known beforehand is simply computed, so loops unroll and calls are inlined. An `if` whose
test is not known runs both ways, and each name then picks between its two values.
"""
