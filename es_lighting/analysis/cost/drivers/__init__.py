"""Real GPU drivers with no GPU: fetching them, running them, and reading their figures."""
