"""The one vocabulary that records and RDF both become, and that the commands read."""
