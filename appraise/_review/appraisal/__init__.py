"""Scoring papers against checklists, and agreeing on the scores."""
