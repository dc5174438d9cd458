"""Reading a template file."""
