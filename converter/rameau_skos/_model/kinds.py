"""The kinds of subject: what a heading's head, and so its record or its concept, stands for."""

from typing import Literal

from rameau_skos._model.identifiers import BNF_SUBSET
from rameau_skos._support.language import Language, Message, message

# "Person" takes in families, and "Body" meetings. "Unknown" is the general kind, that of a
# concept in someone else's SKOS that shows no other.
Kind = Literal["Place", "Topic", "Period", "Genre", "Person", "Body", "Title", "Unknown"]

KIND_NAMES: dict[str, Message] = {
    "Place": message("Place"),
    "Topic": message("Topic"),
    "Period": message("Period"),
    "Genre": message("Genre or form"),
    "Person": message("Person"),
    "Body": message("Corporate body"),
    "Title": message("Title"),
    "Unknown": message("Concept"),
}
MADS_TYPES: dict[Kind, str] = {
    "Place": "Geographic",
    "Topic": "Topic",
    "Period": "Temporal",
    "Genre": "GenreForm",
    "Person": "PersonalName",
    "Body": "CorporateName",
    "Title": "Title",
}
# The BnF divides RAMEAU by the tag of the heading in INTERMARC, and names its subsets after it.
# Its genres are among the topics.
BNF_KINDS: dict[str, Kind] = {
    "160": "Person",
    "161": "Body",
    **dict.fromkeys(("162", "163", "164", "165"), "Title"),
    "166": "Topic",
    "167": "Place",
    "168": "Period",
}
# data.bnf.fr puts all but the places in this subset, beside their own.
BNF_TOPICS = BNF_SUBSET + "166"


def kind_note(kind: str, language: Language) -> str:
    """Name a kind to show beside a heading. A place and the general kind need no word."""
    is_noted = kind in KIND_NAMES and kind not in ("Place", "Unknown")
    return KIND_NAMES[kind].in_language(language) if is_noted else ""


def may_be_same(one: str, other: str) -> bool:
    """Tell whether two files can mean one thing by these kinds. Many call a genre a topic."""
    kinds = {one, other}
    return len(kinds) == 1 or "Unknown" in kinds or ("Topic" in kinds and "Place" not in kinds)
