"""Paper exams: numbered versions, their typesetting, and grading the answers typed in afterwards."""
