"""Screening, and the counts that follow from it."""
