"""The window: controls, sliders, panes and overlay."""
