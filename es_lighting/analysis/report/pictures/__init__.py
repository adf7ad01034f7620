"""Labelled pictures and animations."""
