"""What is drawn besides the lit objects: shadow maps before them, gizmos over them."""
