"""INTERMARC, the BnF's own format."""
