"""Practice outside any quiz: what to ask next, mastery and the formula reference."""
