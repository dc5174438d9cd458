"""How each kind of answer is read, shown and marked."""
