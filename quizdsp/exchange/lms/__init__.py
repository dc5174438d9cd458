"""Questions for Moodle and Canvas, which can grade only numbers and choices."""
