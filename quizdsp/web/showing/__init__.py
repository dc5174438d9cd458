"""Between a question and a page: its answer boxes, pictures and graded designs."""
