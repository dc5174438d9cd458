"""What a class's answers say about its quizzes, their questions and its topics."""
