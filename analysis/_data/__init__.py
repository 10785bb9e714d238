"""From a table and a specification to a validated trial."""
