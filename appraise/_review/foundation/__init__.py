"""What every part of a review rests on: its rows, as people see them, and their names."""
