"""What is shown of a review, with its plots."""
