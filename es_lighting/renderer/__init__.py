"""A scene in, draw calls out: shader variants, batches and passes."""
