"""The small expression language in which authors write draws, answers and `@{…}`."""
