"""What a review's results add up to, in words, tables and plots."""
