"""A PDF's pages and text, apart from the window."""
