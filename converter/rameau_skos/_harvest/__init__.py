"""Fetches records by SRU or OAI-PMH, into a folder that keeps the responses as received."""
