"""Writing values as a textbook would (LaTeX) and as a student would (plain text)."""
