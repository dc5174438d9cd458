"""What people do: accounts, courses, quizzes, attempts and marks.

`access` loads a row and checks who may have it; the other modules trust the rows they are given. Every
service takes a session first and commits its own work, unless the caller holds a `writing` block open.
"""
