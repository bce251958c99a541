"""One typed model of an authority, whatever dialect it was read from."""
