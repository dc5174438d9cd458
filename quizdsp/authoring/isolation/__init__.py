"""Template work that runs in a child process, under limits of time and memory."""
