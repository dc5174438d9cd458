"""A course's own templates as TOML files, in and out."""
