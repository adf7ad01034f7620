"""A scene in, a frame out; and the one place that plays a frame on GL."""
