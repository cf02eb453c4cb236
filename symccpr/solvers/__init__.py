"""Formulas in, checked numbers out."""
