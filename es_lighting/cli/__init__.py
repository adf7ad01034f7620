"""Arguments in, one call, text out."""

from es_lighting.cli.commands import main

__all__ = ["main"]
