"""What is extracted from each paper."""
