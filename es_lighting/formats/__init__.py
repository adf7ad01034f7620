"""Files in and out: scene files, models, pictures and text."""
