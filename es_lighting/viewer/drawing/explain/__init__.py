"""The pinned point: its marks in the panes, its vectors, and the panel with its numbers."""
