"""Drawing two sides, and finding their error and their frame times."""
