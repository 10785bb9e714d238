"""The Synthesis view."""
