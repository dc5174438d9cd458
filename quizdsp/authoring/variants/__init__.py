"""Generating a variant from a template, and grading the answers to it."""
