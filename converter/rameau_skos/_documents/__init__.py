"""Opens what users name as input: files, archives, and harvest and release folders."""
