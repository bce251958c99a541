"""The folders that users keep, as every command reads them. Each has a format version."""
