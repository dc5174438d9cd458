"""Marks on their way out to an LMS or a spreadsheet."""
