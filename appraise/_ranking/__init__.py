"""Putting the likeliest records first, and telling when enough have been read."""

LEVEL = 0.05
"""The stopping rule's p must be below this."""
