"""From bytes to MARC records. Nothing here knows what a tag means."""
