"""From fitted models to a result: pooling, checks, advice, and further analyses."""
