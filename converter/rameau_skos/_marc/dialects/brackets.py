"""Recovers a heading's parts where the format leaves them as punctuation in one subfield."""

import re

from rameau_skos._model.heading import Part, PartKind

# Brackets can hold brackets, as in "Séoul (Corée (République))".
_QUALIFIED = re.compile(r"([^()]+) \(((?:[^()]++|\([^()]*+\))*+)\)(?: (.+))?", re.DOTALL)


def split_element(kind: PartKind, text: str, *, inversions: bool) -> list[Part]:
    """ "Égée, Côte de la mer (Turquie)" has a name, an inversion and a qualifier."""
    if "(" not in text and not (inversions and ", " in text):
        return [Part(kind, text)]
    match = _QUALIFIED.fullmatch(text)
    name, inside, rest = match.groups() if match else (text, "", None)
    qualifiers = [qualifier.strip() for qualifier in inside.split(";")]
    if not all(qualifiers):
        name, qualifiers, rest = text, [], None
    entry, _, inversion = name.partition(", ")
    # The capital tells "Bois, Travail du" from "Villes disparues, en ruine, etc."
    is_inverted = inversions and entry and inversion[:1].isupper() and ", " not in inversion
    parts = [Part(kind, entry), Part("inversion", inversion)] if is_inverted else [Part(kind, name)]
    parts += [Part("qualifier", qualifier) for qualifier in qualifiers]
    return [*parts, Part("complement", rest)] if rest else parts
