"""Exact algebra for authors' formulas, done by SymPy in a process of its own that can be stopped."""
