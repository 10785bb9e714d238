"""What estimators are made of: their input and output, likelihoods, sandwiches and bootstraps."""
