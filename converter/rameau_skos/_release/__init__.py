"""Release folders: writing one, and loading one into a triplestore."""
