"""A review's rules: papers, screening, scoring, consensus, merging and summaries. No Qt here."""

from appraise._review.core import Review
from appraise._review.foundation.paper import Paper
from db._door import Attachment, Criterion, Quote, SavedAnalysis

__all__ = ["Attachment", "Criterion", "Paper", "Quote", "Review", "SavedAnalysis"]
