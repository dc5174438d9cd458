"""The words and shorthand that people put around arithmetic, as they would on paper."""
