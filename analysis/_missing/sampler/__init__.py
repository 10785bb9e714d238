"""The Markov chains behind multiple imputation."""
