"""Bringing in the results of searches, with any decisions that came with them."""
