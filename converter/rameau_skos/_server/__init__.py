"""The web server: pages, a SPARQL endpoint and a reconciliation service."""
