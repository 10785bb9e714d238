"""Copies for co-reviewers, and merging them."""
