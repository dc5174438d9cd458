"""Reading a linear system: as an equation, or as a filter's coefficients."""
