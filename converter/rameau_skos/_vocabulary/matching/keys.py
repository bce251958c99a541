"""Former names of what is now in `_model/name_keys.py`."""

from rameau_skos._model.name_keys import browsing_key, match_key, spelling_key
from rameau_skos._vocabulary.concepts import StoredConcept

__all__ = ["filing_key", "match_key", "spelling"]
spelling = spelling_key


def filing_key(concept: StoredConcept) -> str:
    return browsing_key(concept.parts, concept.label)
