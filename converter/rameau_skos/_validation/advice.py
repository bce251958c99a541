"""Puts the tags of a record's own format into a rule's advice, where it has names in braces."""

import re
from collections.abc import Mapping
from functools import lru_cache

from rameau_skos._marc.dialects.writing import USUAL_TAGS

# For what does not come from records.
SKOS_TERMS = {name: f"skos:{name}" for name in ("broader", "narrower", "related")}

_NAME = re.compile(r"\{(" + "|".join(USUAL_TAGS) + r")\}")
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-ZÀ-Þ{])")


def with_tags(text: str, tags: Mapping[str, str]) -> str:
    """Put tags in place of the names, and drop a sentence on a field that the format lacks."""
    if "{" not in text:
        return text
    return _with_tags(text, tuple([(name, tags.get(name)) for name in _NAME.findall(text)]))


@lru_cache(maxsize=1024)
def _with_tags(text: str, named: tuple[tuple[str, str | None], ...]) -> str:
    tags = {name: tag for name, tag in named if tag is not None}
    sentences = _SENTENCE_END.split(text)
    kept = (each for each in sentences if all(name in tags for name in _NAME.findall(each)))
    return _NAME.sub(lambda match: tags[match[1]], " ".join(kept))


def turtle_with_tags(turtle: str, tags: Mapping[str, str]) -> str:
    """Put tags in place of the names in a whole file of shapes."""
    return _NAME.sub(lambda match: tags[match[1]], turtle)
