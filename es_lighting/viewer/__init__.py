"""The window: `input` and `loading` change the plain data in `state`, and `drawing` reads it."""
