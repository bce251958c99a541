"""The pages that show a vocabulary, served or as static files."""
