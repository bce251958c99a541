"""Reviewed matches: the files that hold them, and the graph that they are merged into."""
