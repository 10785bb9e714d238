"""What is shown of a trial's reanalysis, with its plots."""
