"""Sizes past which an answer is refused unread."""

MAX_LENGTH = 2000
MAX_PASTED_LENGTH = 16_000  # For a filter, whose hundreds of taps come with all their digits.
MAX_WRITTEN_LENGTH = 10_000
MAX_NESTING = 50
MAX_ITEMS = 256
MAX_EXPONENT = 10_000

TOO_DEEP = f"An answer may nest at most {MAX_NESTING} levels deep."
TOO_MANY = f"An answer may hold at most {MAX_ITEMS} items."
