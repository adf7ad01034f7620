"""What a frame costs: its work, and what real GPUs' compilers make of its shaders."""
