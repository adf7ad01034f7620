"""Objects gathered into batches, and the list of those that one picture draws."""
