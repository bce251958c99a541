"""Whose record it is, and which records its numbers name (001, 003, 010, 024, 035, $0)."""

import re

from rameau_skos._carriers.record import DamagedError, Record
from rameau_skos._dialects.values import Subfields, clean_subfields, clean_value, first, values
from rameau_skos._model.identifiers import Key, bnf_key, lc_key, make_key, split_key, uri_key

_WITH_AGENCY = re.compile(r"\(([^()]+)\) ?(.+)")
_URIS_BY_SOURCE = {
    "gnd": "https://d-nb.info/gnd/{}",
    "geonames": "https://sws.geonames.org/{}/",
    "viaf": "http://viaf.org/viaf/{}",
    "wikidata": "http://www.wikidata.org/entity/{}",
}


def own_key(record: Record) -> Key:
    number, agency = (clean_value(tag, record.control(tag) or "") for tag in ("001", "003"))
    fields = {
        tag: [clean_subfields(f) for f in record.fields if f.tag == tag]
        for tag in ("010", "024", "035")
    }
    lccns = [first(subfields, "a") or "" for subfields in fields["010"]]
    if key := next(filter(None, map(lc_key, [*lccns, number])), None):
        return key
    # Other files cite the GND too, so its number is the record's own only in the GND's records.
    is_gnd = agency.upper() in ("", "DE-101", "DE-588")
    others = [target_key(text) for subfields in fields["035"] for text in values(subfields, "a")]
    for key in (*others, *(k for subfields in fields["024"] for k in standard_keys(subfields))):
        if key and is_gnd and split_key(key)[0] == "gnd":
            return key
    uris = [first(s, "a") or "" for s in fields["024"] if (first(s, "2") or "").lower() == "uri"]
    if key := next((key for key in map(uri_key, uris) if key and _is_own(key, number)), None):
        return key
    if not number:
        raise DamagedError("it has no record number (001)")
    return make_key("local", number)


def _is_own(key: Key, number: str) -> bool:
    # A URI at Wikidata or GeoNames is an alignment, and naming the record by it would be a claim.
    return not re.search(r"wikidata|geonames|viaf", key) or not number


def standard_keys(subfields: Subfields) -> list[Key]:
    """What a 024 names in $a and $0."""
    template = _URIS_BY_SOURCE.get((first(subfields, "2") or "").lower(), "{}")
    uris = [text if "://" in text else template.format(text) for text in values(subfields, "a")]
    return list(filter(None, map(uri_key, [*uris, *values(subfields, "0")])))


def target_key(text: str, own_agency: str | None = None) -> Key | None:
    """Read a $0. A number of the record's own agency is a local one."""
    match = _WITH_AGENCY.fullmatch(text)
    agency, number = (match[1].upper(), match[2]) if match else ("", text)
    if key := uri_key(number) or (lc_key(number) if agency in ("", "DLC") else None):
        return key
    if agency == "DE-588":
        return uri_key(_URIS_BY_SOURCE["gnd"].format(number), known_only=True)
    if agency == "FRPBN":
        return bnf_key(number)
    return (
        make_key("local", number) if own_agency is not None and agency in ("", own_agency) else None
    )
