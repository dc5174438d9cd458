"""Accounts, the members of a course, and who may do what."""
