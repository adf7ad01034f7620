"""A GLFW window on X11, Wayland, Windows or macOS, and the events that it reports."""
