"""A course's people as a list: sorting and filtering it, and changing many of them at once."""
