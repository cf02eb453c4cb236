"""Renders results as tables, documents and plots. Computes nothing."""
