"""Records and papers: importing, duplicates, trials and PDFs."""
