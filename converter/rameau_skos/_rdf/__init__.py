"""RDF terms, and the syntaxes that write them as a stream."""
