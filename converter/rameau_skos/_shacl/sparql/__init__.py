"""The SELECT queries of SHACL-SPARQL, run on the same data as the Core constraints."""
