"""From one term to the next: copying, archiving and deleting a course."""
