"""Former names of what is now in `_model/name_keys.py` and `bare_names.py`."""

from rameau_skos._alignment.bare_names import ARTICLES, without_articles, without_terms
from rameau_skos._model.name_keys import alignment_key, alignment_keys, alignment_words

__all__ = ["ARTICLES", "without_articles", "without_terms"]
name_key, keys_of, words_of = alignment_key, alignment_keys, alignment_words
