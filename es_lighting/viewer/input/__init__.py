"""Keys and the mouse change the state. Every key binding is in `keys`."""
