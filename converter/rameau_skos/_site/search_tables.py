"""What the search of a static site needs, taken from the server's so that the two agree."""

import json
import re
from collections.abc import Iterator

from rameau_skos._model.identifiers import TIDYING, TYPED_PATTERNS, Key, sought_keys, uri_key
from rameau_skos._model.kinds import KIND_NAMES, kind_note
from rameau_skos._model.name_keys import folding_tables
from rameau_skos._support.language import LANGUAGES
from rameau_skos._vocabulary.index import Index
from rameau_skos._vocabulary.matching.lexicon import Lexicon, looks_like_identifier
from rameau_skos._vocabulary.matching.search import (
    NEAR_AMONG_HITS,
    OWN_PAGE,
    UNFINISHED_WORD,
    Search,
)
from rameau_skos._vocabulary.matching.spellings import LONG_WORD


def search_scripts(index: Index) -> Iterator[tuple[str, str]]:
    """Yield the name and the text of each script. A browser would not fetch JSON from a disk."""
    lexicon = Lexicon(index)
    contents = {"tables": _tables(), "labels": _labels(lexicon), "numbers": _numbers(lexicon)}
    for name, content in contents.items():
        text = json.dumps(content, ensure_ascii=False, separators=(",", ":"))
        yield name, f"window.{name} = {text};\n"


def _tables() -> object:
    patterns = TYPED_PATTERNS | {"ownPage": OWN_PAGE}
    return folding_tables() | {
        "patterns": {name: _for_javascript(pattern) for name, pattern in patterns.items()},
        "tidying": [(pattern.pattern, to.replace("\\", "$")) for pattern, to in TIDYING],
        "nearAmongHits": NEAR_AMONG_HITS,
        "unfinishedWord": UNFINISHED_WORD,
        "lettersForSlips": (2, LONG_WORD),
    }


def _for_javascript(pattern: re.Pattern[str]) -> tuple[str, str]:
    """Return a pattern's source and flags. One that is not a prefix must match a whole text."""
    source = pattern.pattern.replace("(?P<", "(?<")
    flags = "i" if pattern.flags & re.IGNORECASE else ""
    return source if source.startswith("^") else f"^(?:{source})$", flags


def _labels(lexicon: Lexicon) -> object:
    """List the concepts, and their labels in the order of results, for static-search.js."""
    search, concepts, ranks = Search(lexicon), [], {}
    locations = {"": 0}  # which many concepts share
    for rank, concept in enumerate(lexicon.index.concepts()):
        ranks[concept.uri] = rank
        row = [
            concept.short_name,
            concept.label,
            locations.setdefault(search.location_words(concept), len(locations)),
            lexicon.index.distinguishing_number(concept),
            "" if concept.state == "live" else concept.state,
            concept.labels and {language: concept.label_in(language) for language in LANGUAGES},
            concept.kind if kind_note(concept.kind, "en") else "",
        ]
        while len(row) > 2 and not row[-1]:
            row.pop()
        concepts.append(row)
    forms = [
        [ranks[concept.uri]] if is_heading else [ranks[concept.uri], text]
        for text, concept, is_heading in search.all_forms()
    ]
    kinds = {kind: {each: kind_note(kind, each) for each in LANGUAGES} for kind in KIND_NAMES}
    return {"concepts": concepts, "forms": forms, "locations": list(locations), "kinds": kinds}


def _numbers(lexicon: Lexicon) -> object:
    """List the short name of the concept that each key finds, and each other identifier."""
    query = "SELECT DISTINCT number FROM number WHERE instr(number, ':') ORDER BY 1"
    by_key = ((key, lexicon.found_by(Key(key))) for (key,) in lexicon.index.rows(query))
    by_name = ((name, lexicon.identified(name)) for name in _other_identifiers(lexicon))
    return {
        "keys": {key: concept.short_name for key, concept in by_key if concept},
        "names": {name: concept.short_name for name, concept in by_name if concept},
    }


def _other_identifiers(lexicon: Lexicon) -> Iterator[str]:
    """Yield the identifiers that are more than a spelling of a live concept's key."""
    for concept in lexicon.index.concepts():
        key = uri_key(concept.uri, known_only=True)
        names = (concept.short_name, concept.uri, concept.identifier)
        for name in filter(looks_like_identifier, names):
            if concept.state != "live" or sought_keys(name)[:1] != [key]:
                yield name
