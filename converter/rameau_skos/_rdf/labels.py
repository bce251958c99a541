"""Chooses one text among those in several languages. Everything that shows a label asks here."""

from collections.abc import Iterable, Mapping

from rameau_skos._rdf.terms import DCTERMS, LABEL, SKOS, Literal, Term

DC = "http://purl.org/dc/elements/1.1/"
# What can name a scheme, and what can name anything, the best first.
TITLES = (DCTERMS + "title", DC + "title", SKOS + "prefLabel", LABEL)
LABELS = (SKOS + "prefLabel", LABEL, DCTERMS + "title", DC + "title")
DESCRIPTIONS = (DCTERMS + "description", DC + "description")


def by_language(values: Iterable[Term]) -> dict[str, str]:
    """Return one text for each language tag, "" standing for none."""
    literals = (value for value in values if isinstance(value, Literal))
    ordered = sorted(literals, key=lambda literal: literal.text, reverse=True)
    return {literal.language or "": literal.text for literal in ordered}


def in_language(texts: Mapping[str, str], language: str) -> str:
    """Return the text that suits a reader of this language, or nothing if there is none.

    >>> in_language({"de-DE": "Gallien", "en-GB": "Gaul", "fr-FR": "Gaule"}, "fr")
    'Gaule'
    """
    return texts[best_tag(texts, language)] if texts else ""


def best_tag(tags: Iterable[str], language: str) -> str:
    """Choose a tag by BCP 47's lookup (RFC 4647, 3.4), which shortens fr-CA to fr.

    Failing that, take another variety of the language, then no language, French, English, any.
    """
    wanted = language.lower() + "-"
    fallbacks = (wanted.partition("-")[0], "", "und", "fr", "en")

    def rank(tag: str) -> tuple[int, int, str]:
        if tag and wanted.startswith(tag.lower() + "-"):
            return -1, -len(tag), tag
        primary = tag.lower().partition("-")[0]
        return (*fallbacks, primary).index(primary), tag.count("-"), tag

    return min(tags, key=rank)
