"""The keys by which two headings can name one place, however their qualifiers are written."""

from functools import lru_cache

from rameau_skos._mapping import gazetteer
from rameau_skos._model.heading import Heading, in_reading_order
from rameau_skos._model.name_keys import IN_FULL, fold

# What people write for a qualifier that RAMEAU words otherwise.
_SYNONYMS = {
    **dict.fromkeys(["riviere", "fleuve"], "cours d eau"),
    **dict.fromkeys(["montagne", "montagnes", "monts", "massif"], "mont"),
}


def name_key(heading: Heading) -> str:
    """Return the words of a name in reading order, or nothing for a subdivided heading."""
    if heading.is_subdivided or not heading.parts:
        return ""
    name = in_reading_order(heading.parts)[0].text if heading.is_inverted else heading.entry
    return " ".join([IN_FULL.get(word, word) for word in fold(name).split()])


@lru_cache(maxsize=4096)
def qualifier_keys(*qualifiers: str) -> tuple[str, ...]:
    """Return what the qualifiers say. "60", "Oise" and "Oise, France" all say Oise and France."""
    keys = set[str]()
    for typed in (piece for qualifier in qualifiers for piece in qualifier.split(", ")):
        name = gazetteer.listed_spelling(typed) or typed
        short_forms = (each.short_form for each in gazetteer.territories_named(name))
        name = next(filter(None, short_forms), name)
        keys.update(map(fold, (name, *gazetteer.headings_of_country(name))))
    return tuple(sorted({_SYNONYMS.get(key, key) for key in keys}))
