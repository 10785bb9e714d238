"""Values that a paper seems to give, found by rules, for a reviewer to accept or pass over."""
