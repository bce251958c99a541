"""UNIMARC authorities, as the BnF and IdRef write them."""
