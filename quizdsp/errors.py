"""The root of every error whose message is written for a user."""


class QuizdspError(Exception):
    """Something a user can put right. Commands and pages show the message, never a traceback."""
