"""What lies over and around the panes."""
