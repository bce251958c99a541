"""Works out whose record it is, and which records it names (001, 003, 010, 024, 035, 682, $0)."""

import re

from rameau_skos._marc.dialects import koha
from rameau_skos._marc.dialects.values import (
    Subfields,
    clean_value,
    cleaned_fields,
    control_value,
    first,
    raw_subfield,
    values,
)
from rameau_skos._marc.records import MarcField, Record, UnnumberedError
from rameau_skos._model.identifiers import (
    Key,
    bnf_key,
    lc_key,
    make_key,
    possible_keys,
    split_key,
    typed_key,
    uri_key,
)
from rameau_skos._model.provenance import Provenance, SourceChoice
from rameau_skos._model.registers import registered_uri
from rameau_skos._model.sources import LOCAL, Source, SourceTable, built_in, split_organization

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
        return make_key(LOCAL, number)
    if key := uri_of(record, built_in()):
        return key
    raise UnnumberedError


def provenance(record: Record, key: Key, sources: SourceChoice) -> Provenance:
    """Work out the record's source, from 003, 024 and 040 if its number does not tell."""
    number = (record.control("001") or "").strip()
    # Koha's field comes last, or is followed only by local ones.
    is_kohas = record.fields[-1].tag >= "942" and koha.is_type_code(
        raw_subfield(record, "942", "a")
    )
    system = koha.SYSTEM if is_kohas else None
    if split_key(key)[0] in sources.table.by_agency:
        return sources.provenance(key, number, system=system)
    # 040 names the conventions that were followed, which does not make a record an agency's.
    code = raw_subfield(record, "040", "f").strip()
    named = sources.table.named_by(code)
    named = None if named and named.agency else named
    return sources.provenance(
        key,
        number,
        organizations=[control_value(record, "003")],
        uri=uri_of(record, sources.table) or _original_of(record),
        vocabulary=code if named and named.has_number(number) else "",
        guess=named,
        system=system,
    )


def _original_of(record: Record) -> Key | None:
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


def uri_of(record: Record, sources: SourceTable) -> Key | None:
    """Return the URI that a local record gives itself, as against one that it is aligned with."""
    uris = [
        first(s, "a") or ""
        for s in cleaned_fields(record, "024")
        if (first(s, "2") or "").lower() == "uri"
    ]
    keys = [key for key in map(sources.key, uris) if key and split_key(key)[0] == "uri"]
    # A source's URI is the record's own only if the record has that source's number or code.
    own = (
        key
        for key in keys
        if (
            _is_of(record, source)
            if (source := sources.of_key(key))
            else not _GAZETTEERS.search(key)
        )
    )
    return next(own, None)


def _is_of(record: Record, source: Source) -> bool:
    number = control_value(record, "001")
    code = raw_subfield(record, "040", "f").strip().lower()
    return not number or source.has_number(number) or code in source.subject_codes


def local_agency(record: Record, own: Key) -> str | None:
    """Return the code that a local record's $0 can give its own file, or None for an agency's."""
    is_local = split_key(own)[0] == LOCAL
    return (record.control("003") or "").strip().upper() if is_local else None


def successors(subfields: Subfields, own_agency: str | None, sources: SourceTable) -> list[Key]:
    """Return each successor in a 682 once, though the GND names it in several ways."""
    keys = (target_key(text, own_agency, sources) for text in values(subfields, "0"))
    return list(dict.fromkeys(filter(None, keys)))


def former_gnd(subfields: Subfields) -> list[Key]:
    """Return the GND records that a 035 says were redirected to this one."""
    keys = map(target_key, values(subfields, "z"))
    return [key for key in keys if key and split_key(key)[0] == "gnd"]


def standard_keys(subfields: Subfields, sources: SourceTable | None = None) -> list[Key]:
    """Return the records that a 024 names in $a and $0."""
    code, sources = first(subfields, "2") or "", sources or built_in()
    texts = [*values(subfields, "a"), *values(subfields, "0")]
    return list(filter(None, (_standard_key(text, code, sources) for text in texts)))


def _standard_key(text: str, code: str, sources: SourceTable) -> Key | None:
    """Read a URI, an ARK, or a number of the file that `code` names."""
    if "://" in text:
        return typed_key(text) or uri_key(text)
    if uri := registered_uri(text, code):
        return uri_key(uri)
    source = sources.by_code.get(code.lower()) or sources.by_agency.get(code.lower())
    named = [source] if source else sources.numbered_by(code)
    # The BnF's number can come as Wikidata gives it, with the last character of its ARK.
    spellings = (key for key in possible_keys(text) if sources.of_key(key) in named)
    as_ark = bnf_key(text) if "ark:" in text else None
    return sources.key(text, named) or next(spellings, as_ark)


def target_key(
    text: str, own_agency: str | None = None, sources: SourceTable | None = None
) -> Key | None:
    """Read a $0. A number of the record's own agency is a local one."""
    agency, number = split_organization(text)
    key = (sources or built_in()).key(text) or (None if agency else lc_key(number))
    if own_agency is None or agency not in ("", own_agency) or "://" in number:
        return key
    # A source without an agency's keys names a record by its number only if no template does.
    return key if key and split_key(key)[0] != "uri" else make_key(LOCAL, number)
