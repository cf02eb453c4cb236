"""Decides statements and holds derivations."""
