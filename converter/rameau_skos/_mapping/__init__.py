"""From authorities to triples."""
