"""Ways to an account besides its password: campus sign-in, emailed links, and a place kept by a roster."""
