"""The public calls that join several layers. `es_lighting.__all__` says what is public."""
