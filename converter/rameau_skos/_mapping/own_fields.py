"""Checks the settings' [[field]] rows."""

import re
from typing import Any

from rameau_skos._mapping.options import LANGUAGE_TAG
from rameau_skos._marc.dialects.authorities import DIALECTS, confidential_in
from rameau_skos._marc.dialects.plain_fields import OF_THE_HEADING, FieldRow, built_in_rows
from rameau_skos._rdf.iris import is_absolute
from rameau_skos._rdf.terms import DCTERMS, MATCHES, OWL, PREFIXES, RDF, RDFS, RS, SKOS, SKOSXL
from rameau_skos._support.choices import check_choice, either
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import message, tr
from rameau_skos._support.setting_rows import SettingRows, checked_rows, row_error

_KEYS: dict[str, type] = {
    **dict.fromkeys(("tag", "subfield", "property", "language", "dialect"), str),
    **dict.fromkeys(("iri", "public"), bool),
}
_FORMS = {
    "tag": ("(?!000)[0-9A-Za-z]{3}", message("three characters, such as 950")),
    "subfield": ("[0-9A-Za-z]", message("one letter or digit, with no $")),
    "language": (LANGUAGE_TAG.pattern, message("a language tag such as fr")),
}
_IN_WORDS = tuple(
    SKOS + name
    for name in (
        *("altLabel", "hiddenLabel", "note", "definition", "example"),
        *("scopeNote", "historyNote", "editorialNote", "changeNote"),
    )
)
# Their other properties make the structure of the graph, which is worked out from the whole file.
_RESERVED = (SKOS, SKOSXL, RDF, RS, OWL + "deprecated", OWL + "imports")
# A release lists the findings of our rules, which would quote a private value of these.
_READ_BY_OUR_RULES = (SKOS, RS, RDFS, OWL, DCTERMS + "title", DCTERMS + "isReplacedBy")


def own_field_rows(rows: SettingRows) -> tuple[FieldRow, ...]:
    own = []
    for rank, row in enumerate(checked_rows("field", rows, _KEYS, ["tag", "property"]), 1):
        try:
            own.append(_field_row(row))
        except UsageError as error:
            raise row_error("field", rank, str(error)) from None
    return tuple(own)


def _field_row(row: dict[str, Any]) -> FieldRow:
    for key, (pattern, kinds) in _FORMS.items():
        if key in row and not re.fullmatch(pattern, row[key]):
            raise UsageError(tr("{key} must be {kinds}.", key=key, kinds=kinds))
    tag, subfield, dialect = row["tag"], row.get("subfield", ""), row.get("dialect", "")
    if dialect:
        check_choice("dialect", dialect, tuple(DIALECTS))
    if not (subfield or tag.startswith("00")):
        raise UsageError(tr("{key} is missing.", key="subfield"))
    if subfield and tag.startswith("00"):
        raise UsageError(tr("{tag} is a control field, which takes no subfield.", tag=tag))
    iri, is_public = _property(row["property"]), row.get("public", False)
    if is_public and (dialects := confidential_in(tag, subfield, dialect)):
        raise UsageError(
            tr(
                "public cannot be true, since this field is confidential in {dialects}. "
                "If your records are in another dialect, name it with the key dialect.",
                dialects=either(dialects),
            )
        )
    if not is_public and iri.startswith(_READ_BY_OUR_RULES):
        raise UsageError(tr("public must be true for this property. Or give one of your own."))
    form = _form_of(iri, row.get("iri"))
    if form != "text" and "language" in row:
        raise UsageError(tr("language is only for text."))
    language = row.get("language", OF_THE_HEADING if iri in _IN_WORDS else None)
    return FieldRow(dialect, tag, subfield, iri, form, is_public, language)


def _property(text: str) -> str:
    """Return the IRI of a property, which can have a prefix of the dumps, as in skos:note."""
    prefix, _, name = text.partition(":")
    iri = PREFIXES[prefix] + name if prefix in PREFIXES and name else text
    if not is_absolute(iri):
        raise UsageError(
            tr('{name} "{value}" is not an absolute URI.', name="property", value=text)
        )
    usable = (*_IN_WORDS, SKOS + "notation", *MATCHES, *(row.property for row in built_in_rows()))
    if iri.startswith(_RESERVED) and iri not in usable:
        raise UsageError(
            tr(
                'property cannot be "{value}". Of SKOS, a field can give altLabel, hiddenLabel, '
                "notation, a note or a match. Or give a property of your own.",
                value=text,
            )
        )
    return iri


def _form_of(iri: str, is_iri: bool | None) -> str:
    """Return how a value is read. A property of SKOS or of ours settles it."""
    ours = (row.form for row in built_in_rows() if row.property == iri)
    settled = "iri" if iri in MATCHES else "text" if iri.startswith(SKOS) else next(ours, None)
    if settled and is_iri is not None and is_iri != (settled == "iri"):
        raise UsageError(tr("{key} must be {kinds}.", key="iri", kinds=str(not is_iri).lower()))
    return settled or ("iri" if is_iri else "text")
