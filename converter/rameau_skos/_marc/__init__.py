"""MARC records: the carriers that hold them, and the dialects that give their tags a meaning."""
