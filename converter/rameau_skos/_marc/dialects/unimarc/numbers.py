"""Works out whose record it is, and which records it names (001, 003, 033, 035, 801, $3)."""

import re

from rameau_skos._marc.dialects import koha
from rameau_skos._marc.dialects.values import Subfields, control_value, first, raw_subfield, values
from rameau_skos._marc.records import Record, UnnumberedError
from rameau_skos._model.identifiers import (
    DRAFT,
    Key,
    bnf_document_key,
    bnf_key,
    idref_key,
    lc_key,
    make_key,
    split_key,
    uri_key,
)
from rameau_skos._model.provenance import Provenance, SourceChoice
from rameau_skos._model.registers import registered_uri
from rameau_skos._model.sources import LOCAL

OF_OTHER_FILES = ("010", "017", "033", "035")

# Every record seen from the BnF's file for maps is in this range, and none of 64,726 RAMEAU places.
_MAP_FILE = range(15_200_000, 15_400_000)
_ABES = re.compile("idref|sudoc|abes", re.IGNORECASE)


def own_key(record: Record, sources: SourceChoice) -> Key:
    number, permalink = (control_value(record, tag) for tag in ("001", "003"))
    if key := uri_key(permalink, known_only=True) or spelled_as_bnf(number):
        return key
    # The Sudoc's client shows no 001, and can show a bare PPN in 003.
    if not number and (key := idref_key(permalink)):
        return key
    if not number:
        raise UnnumberedError
    # One local number in eleven passes for a PPN, so another agency's name outweighs the check.
    agencies = _agencies(record)
    is_silent = not agencies and subject_system(record) in ("", "rameau")
    may_be_idrefs = is_silent and sources.stated in (None, "idref", "rameau")
    is_from_abes = may_be_idrefs or any(map(_ABES.search, [permalink, *agencies]))
    return (idref_key(number) if is_from_abes else None) or make_key(LOCAL, number)


def provenance(record: Record, key: Key, sources: SourceChoice, language: str) -> Provenance:
    """Work out the record's source. In French, one that names none is likely to be RAMEAU."""
    table, vocabulary = sources.table, subject_system(record)
    # A user's own code in capitals looks like one of Koha's.
    if not vocabulary and table.named_by(typed := raw_subfield(record, "152", "b").strip()):
        vocabulary = typed
    is_local = split_key(key)[0] in (LOCAL, DRAFT)
    uri = table.key(control_value(record, "003")) if is_local else None
    return sources.provenance(
        key,
        "".join((record.control("001") or "").split()),
        organizations=_agencies(record) if is_local else (),
        uri=uri if uri and table.of_key(uri) else None,
        vocabulary=vocabulary,
        guess=table["rameau"] if not vocabulary and language in ("", "fre") else None,
        system=koha.SYSTEM if _is_from_koha(record) else None,
    )


def subject_system(record: Record) -> str:
    """Return the vocabulary that 152 names, or "" if it names none."""
    code = raw_subfield(record, "152", "b").strip()
    return "" if koha.is_type_code(code) else code.lower()


def _is_from_koha(record: Record) -> bool:
    """Recognise Koha by its own code for the type of authority, in 152 $b or in 942."""
    codes = raw_subfield(record, "152", "b"), raw_subfield(record, "942", "a")
    return any(map(koha.is_type_code, codes))


def copied_from(record: Record) -> Key | None:
    """Return the IdRef record whose PPN a local copy keeps in 009."""
    key = idref_key(record.control("009") or "")
    return key if key and any(map(_ABES.search, _agencies(record))) else None


def document_key(record: Record) -> Key | None:
    """Return the key of a bibliographic record, if it comes from the BnF or the Sudoc."""
    number = (record.control("001") or "").strip()
    if key := bnf_document_key(number):
        return key
    if not number and (key := idref_key(record.control("003") or "")):
        return key
    for tag in ("003", "009"):
        if "/" in (link := (record.control(tag) or "").strip()):
            key = bnf_key(link) or uri_key(link, known_only=True)
            if key and split_key(key)[0] in ("bnf", "idref"):
                return key
    # One local number in eleven passes for a PPN, so the check alone is not enough.
    if (key := idref_key(number.removeprefix("PPN"))) and (
        number.startswith("PPN") or any(map(_ABES.search, _agencies(record)))
    ):
        return key
    return spelled_as_bnf(number)


def _agencies(record: Record) -> list[str]:
    return [
        text for f in record.fields if f.tag == "801" for code, text in f.subfields if code == "b"
    ]


def spelled_as_bnf(text: str) -> Key | None:
    """Read a number marked as the BnF's. Bare digits are its only in its own records."""
    return None if text.isdigit() else bnf_key(text)


def target_key(text: str | None, own: Key) -> Key | None:
    """Read a $3. A bare number belongs to the same agency as the record that cites it."""
    if not text:
        return None
    if key := uri_key(text) or spelled_as_bnf(text):
        return key
    agency, number = split_key(own)
    if agency in (LOCAL, "uri"):
        return make_key(LOCAL, text)
    if agency == DRAFT:
        # It can cite an agency's record, or another draft that is numbered as it is.
        is_alike = number.isdigit() and len(text) == len(number)
        return (None if is_alike else idref_key(text) or bnf_key(text)) or make_key(DRAFT, text)
    return bnf_key(text) if agency == "bnf" else idref_key(text)


def parallel_key(text: str, system: str | None, own: Key) -> tuple[Key | None, bool]:
    """Return the key of another catalogue's record, and whether its agency is only a guess."""
    gnd = (
        uri_key(f"https://d-nb.info/gnd/{text}", known_only=True)
        if system == "gnd" and "-" in text
        else None
    )
    if key := uri_key(text) or spelled_as_bnf(text) or lc_key(text) or gnd:
        return key, False
    # A bare number could be anyone's, unless the file is a local one that names no other system.
    return target_key(text, own), split_key(own)[0] != LOCAL or system is not None


def registered_keys(tag: str, subfields: Subfields) -> list[Key]:
    """Read the record's numbers in VIAF and the like. IdRef names the file in $2, $C or both."""
    source = "isni" if tag == "010" else first(subfields, "2") or first(subfields, "C") or ""
    uris = (registered_uri(text, source) for text in values(subfields, "a"))
    return [key for uri in uris if uri and (key := uri_key(uri))]


def is_in_map_file(key: Key) -> bool:
    agency, number = split_key(key)
    return agency == "bnf" and int(number) in _MAP_FILE
