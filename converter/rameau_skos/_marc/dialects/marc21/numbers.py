"""Works out whose record it is, and which records it names (001, 003, 010, 024, 035, 682, $0)."""

import re

from rameau_skos._marc.dialects.values import (
    Subfields,
    clean_value,
    cleaned_fields,
    control_value,
    first,
    values,
)
from rameau_skos._marc.records import MarcField, Record, UnnumberedError
from rameau_skos._model.identifiers import Key, bnf_key, lc_key, make_key, split_key, uri_key
from rameau_skos._model.registers import register_named, registered_uri

_WITH_AGENCY = re.compile(r"\(([^()]+)\) ?(.+)")
_GAZETTEERS = re.compile("wikidata|geonames|viaf|getty|dbpedia|isni|pleiades|worldcat")


def own_key(record: Record) -> Key:
    for field in record.fields:
        if field.tag == "010" and (key := _lccn_in(field)):
            return key
    number, agency = (control_value(record, tag) for tag in ("001", "003"))
    if agency.upper() in ("", "DLC") and (key := lc_key(number)):
        return key
    # Other files cite the GND too, so its number is the record's own only in the GND's records.
    is_gnds = agency.upper() in ("", "DE-101", "DE-588")
    if is_gnds and (keys := _gnd_keys(record, "035") or _gnd_keys(record, "024")):
        return keys[0]
    if number:
        return make_key("local", number)
    if key := uri_of(record):
        return key
    raise UnnumberedError


def original_of(record: Record) -> Key | None:
    """Return the GND record that a library has copied under a number of its own."""
    # A 024 alone can be an alignment, unless the record has the GND's own coded fields too.
    is_coded_as_gnd = any(field.tag in ("075", "079") for field in record.fields)
    keys = _gnd_keys(record, "035") or (_gnd_keys(record, "024") if is_coded_as_gnd else [])
    return keys[0] if len(set(keys)) == 1 else None


def _gnd_keys(record: Record, tag: str) -> list[Key]:
    keys: list[Key | None] = []
    for subfields in cleaned_fields(record, tag):
        keys += (
            standard_keys(subfields) if tag == "024" else map(target_key, values(subfields, "a"))
        )
    return [key for key in keys if key and split_key(key)[0] == "gnd"]


def _lccn_in(field: MarcField) -> Key | None:
    for code, text in field.subfields:
        if code == "a" and (lccn := clean_value(field.tag, text)):
            return lc_key(lccn)
    return None


def uri_of(record: Record) -> Key | None:
    """Return the URI that a local record gives itself, as against one that it is aligned with."""
    uris = [
        first(s, "a") or ""
        for s in cleaned_fields(record, "024")
        if (first(s, "2") or "").lower() == "uri"
    ]
    keys = (key for key in map(uri_key, uris) if key and split_key(key)[0] == "uri")
    return next((key for key in keys if not _GAZETTEERS.search(key)), None)


def local_agency(record: Record, own: Key) -> str | None:
    """Return the code that a local record's $0 can give its own file, or None for an agency's."""
    is_local = split_key(own)[0] == "local"
    return (record.control("003") or "").strip().upper() if is_local else None


def successors(subfields: Subfields, own_agency: str | None) -> list[Key]:
    """Return each successor in a 682 once, though the GND names it in several ways."""
    keys = (target_key(text, own_agency) for text in values(subfields, "0"))
    return list(dict.fromkeys(filter(None, keys)))


def former_gnd(subfields: Subfields) -> list[Key]:
    """Return the GND records that a 035 says were redirected to this one."""
    keys = map(target_key, values(subfields, "z"))
    return [key for key in keys if key and split_key(key)[0] == "gnd"]


def standard_keys(subfields: Subfields) -> list[Key]:
    """Return the records that a 024 names in $a and $0."""
    source = first(subfields, "2") or ""
    texts = [*values(subfields, "a"), *values(subfields, "0")]
    uris = [text if "://" in text else registered_uri(text, source) or text for text in texts]
    return list(filter(None, map(uri_key, uris)))


def target_key(text: str, own_agency: str | None = None) -> Key | None:
    """Read a $0. A number of the record's own agency is a local one."""
    match = _WITH_AGENCY.fullmatch(text) if text[:1] == "(" else None
    agency, number = (match[1].upper(), match[2]) if match else ("", text)
    if key := uri_key(number) or (lc_key(number) if agency in ("", "DLC") else None):
        return key
    if agency == "DE-588":
        return uri_key(register_named("gnd").template.format(number), known_only=True)
    if agency == "FRPBN":
        return bnf_key(number)
    return (
        make_key("local", number) if own_agency is not None and agency in ("", own_agency) else None
    )
