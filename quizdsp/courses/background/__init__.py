"""Work outside a request: the job queue, periodic tasks and hooks."""
