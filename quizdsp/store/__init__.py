"""Storage: the instance folder, the database, its tables and their migrations."""

from pathlib import Path

# Here, so that a command can name it without waiting for SQLAlchemy.
DEFAULT_FOLDER = Path("instance")
