"""Decide by evaluation whether two expressions are the same function. Only this package needs NumPy."""
