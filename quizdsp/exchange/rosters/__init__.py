"""Class lists from an LMS or a spreadsheet."""
