"""What the window shows, as plain data, with the arithmetic that changes it."""
