"""From scores to a student's mark on a quiz, its reviews, and queueing it for an LMS."""
