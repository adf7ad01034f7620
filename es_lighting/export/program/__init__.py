"""A frame as files, with a program that draws them. `templates/README.md` gives their layout."""
