"""A review's rules: papers, screening, scoring, consensus, merging and summaries. No Qt here."""

from appraise._review.core import Review
from appraise._review.records.paper import Paper

__all__ = ["Paper", "Review"]
