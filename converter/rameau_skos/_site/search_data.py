"""What the static site searches. Scripts, since a browser would not fetch JSON from a disk."""

import json
from collections.abc import Iterator

from rameau_skos._model.identifiers import Key, possible_keys, uri_key
from rameau_skos._vocabulary.matching.lexicon import Lexicon, looks_like_identifier
from rameau_skos._vocabulary.matching.search import Search


def labels_script(lexicon: Lexicon) -> str:
    """In the order of the results: see static-search.js for the columns."""
    rows = []
    for text, concept, is_heading in Search(lexicon).all_forms():
        row = [
            concept.short_name,
            text,
            "" if is_heading else concept.label,
            lexicon.index.distinguishing_number(concept),
            "" if concept.state == "live" else concept.state,
        ]
        while not row[-1]:
            row.pop()
        rows.append(row)
    return _script("labels", rows)


def numbers_script(lexicon: Lexicon) -> str:
    """The short name of the concept that each key finds, and each other identifier."""
    query = "SELECT DISTINCT number FROM number WHERE instr(number, ':') ORDER BY 1"
    by_key = ((key, lexicon.found_by(Key(key))) for (key,) in lexicon.index.rows(query))
    by_name = ((name, lexicon.identified(name)) for name in _other_identifiers(lexicon))
    tables = {
        "keys": {key: concept.short_name for key, concept in by_key if concept},
        "names": {name: concept.short_name for name, concept in by_name if concept},
    }
    return _script("numbers", tables)


def _other_identifiers(lexicon: Lexicon) -> Iterator[str]:
    """Those that are more than a spelling of a live concept's key."""
    for concept in lexicon.index.concepts():
        key = uri_key(concept.uri, known_only=True)
        names = (concept.short_name, concept.uri, concept.identifier)
        for name in filter(looks_like_identifier, names):
            if concept.state != "live" or possible_keys(name)[:1] != [key]:
                yield name


def _script(name: str, content: object) -> str:
    return f"window.{name} = {json.dumps(content, ensure_ascii=False, separators=(',', ':'))};\n"
