"""Users' shaders: the book's pairs, exported copies of the built-in ones, and their own."""
