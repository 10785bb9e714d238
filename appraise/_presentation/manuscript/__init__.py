"""The review as a manuscript and its supplement."""
