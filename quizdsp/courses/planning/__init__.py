"""Setting a quiz up: its settings, its templates and who has more time."""
