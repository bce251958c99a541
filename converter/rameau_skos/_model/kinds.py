"""The kinds of subject: what a heading's head, and so its record or its concept, stands for."""

from typing import Literal

# "Person" takes in families, and "Body" meetings. "Unknown" is the general kind, that of a
# concept in someone else's SKOS that shows no other.
Kind = Literal["Place", "Topic", "Period", "Genre", "Person", "Body", "Title", "Unknown"]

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
