"""Storage: the instance folder, the database, its tables and their migrations."""
