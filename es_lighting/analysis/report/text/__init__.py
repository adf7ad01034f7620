"""Figures, tables and verdicts in words."""
