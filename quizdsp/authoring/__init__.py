"""Templates: their format, formulas, typesetting, figures, grading and self-test."""
