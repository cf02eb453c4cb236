"""Symbols, reading and printing formulas, and guarded calculus. Knows nothing of receivers."""
