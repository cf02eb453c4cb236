"""Reads arguments, calls the library and prints."""
