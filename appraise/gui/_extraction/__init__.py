"""Extracting a paper's study and results, and changing the form."""
