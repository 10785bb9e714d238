"""What a review hands to the synthesis: its findings, its assumptions and its prices."""
