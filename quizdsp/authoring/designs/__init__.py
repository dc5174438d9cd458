"""Design to a specification: measuring a filter, and grading it by a part's checks."""
