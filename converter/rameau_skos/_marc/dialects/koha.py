"""Recognises the authorities that Koha exports, in UNIMARC and in MARC 21."""

import re

SYSTEM = "koha"  # its row among the sources

# Koha's types of authority are codes in capitals, such as SNG or GEOGR_NAME.
_TYPE_CODE = re.compile("[A-Z][A-Z_0-9]{1,9}")
_VOCABULARIES = {"RAMEAU", "FMESH", "MESH", "LC", "LCSH", "RVM", "GND", "SWD", "PACTOLS", "AGROVOC"}


def is_type_code(text: str) -> bool:
    text = text.strip()
    return bool(_TYPE_CODE.fullmatch(text)) and text not in _VOCABULARIES
