"""What published results add up to: one currency, the correction for clustering, and pooling."""
