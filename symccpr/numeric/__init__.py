"""Lambdifying, enclosures, rounding, root isolation and continuation. Knows nothing of receivers."""
