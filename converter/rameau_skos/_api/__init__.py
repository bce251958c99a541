"""One function for each command, and the classes of their results."""
