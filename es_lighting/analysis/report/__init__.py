"""What was measured, as text, pictures and a web page."""
