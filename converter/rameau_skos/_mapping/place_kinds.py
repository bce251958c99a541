"""The kind of a place (memento, part 1), where its record shows it."""

from collections.abc import Callable
from functools import cache, lru_cache

from rameau_skos._model.authority import Authority
from rameau_skos._model.heading import HasParts, HeadingPart, components
from rameau_skos._model.name_keys import fold
from rameau_skos._support.resources import code_list

_GEOGRAPHIC_DOMAINS = {"910", "912", "914", "915"}


def is_french_place(authority: Authority) -> bool:
    """Tell whether the code lists of territories and generic terms, which are French, apply."""
    return authority.is_place and authority.heading.language == "fr"


def is_place_itself(authority: Authority) -> bool:
    """Tell a place from a period or a subject of one, which neither lies in any nor holds any."""
    if not authority.is_place or authority.is_reference:
        return False
    if not authority.heading.is_subdivided:
        return True
    return is_french_place(authority) and is_spot_in_town(authority)


def place_kind_of(authority: Authority) -> str | None:
    head, *subdivisions = authority.heading.components()
    if not subdivisions:
        return _kind_of_head(head, authority)
    if all(parts[0].kind in ("topic", "place") for parts in subdivisions) and (
        kind := _terms("subdivision").get(fold(subdivisions[0][0].text))
    ):
        return kind if sum(parts[0].kind == "topic" for parts in subdivisions) == 1 else None
    if not is_spot_in_town(authority):
        return None
    last = subdivisions[-1][0].text
    return _generic_kind(last, last_word=True) or _kind_of_broader(authority)


def is_spot_in_town(authority: Authority) -> bool:
    """Tell whether the subdivision names a place, as "Tour Eiffel" does and "Histoire" not."""
    heading = authority.heading
    if not heading.is_subdivided:
        return False
    subdivisions = heading.components()[1:]
    if any(parts[0].kind != "topic" for parts in subdivisions):
        return False
    qualifiers = heading.head_qualifiers()
    codes = {code for field in authority.domains for code in field}
    if not qualifiers or (codes and not codes & _GEOGRAPHIC_DOMAINS):
        return False
    # Such a place has variants that are located in its town: "Tour Eiffel (Paris, France)".
    town = f"{heading.entry}, {qualifiers[0]}"
    if any(town in variant.texts("qualifier") for variant in authority.variants):
        return True
    return names_a_spot(heading)


def names_a_spot(heading: HasParts) -> bool:
    """Tell whether the words alone of a subdivided heading show a place in a town."""
    _, *subdivisions = components(heading.parts)
    ends = subdivisions[0][0].text, subdivisions[-1][0].text
    return bool(heading.head_qualifiers()) and all(map(_is_name_of_spot, ends))


def _is_name_of_spot(text: str) -> bool:
    """Tell "Château" and "Galerie des glaces", which are spots, from "Église catholique"."""
    rest = text.split()[1:]
    is_proper = not rest or rest[0] in ("de", "du", "des") or not " ".join(rest).islower()
    return is_proper and rest[:1] != ["et"] and bool(_generic_kind(text, last_word=True))


@lru_cache(maxsize=1024)
def is_area(qualifier: str) -> bool:
    """Tell whether a qualifier means the area around a place or a part of it: "région", "nord"."""
    return qualifier in _terms("area", key=str)


def is_term(word: str) -> bool:
    """Tell whether a word is one of the listed terms for places, such as "lac" or "sud"."""
    return any(fold(word) in _terms(found_in) for found_in in ("qualifier", "area", "generic"))


def is_division(qualifier: str) -> bool:
    """Tell whether a qualifier names an administrative division, as "département" does."""
    return _terms("qualifier").get(fold(qualifier)) == "jurisdiction"


def _kind_of_head(head: list[HeadingPart], authority: Authority) -> str | None:
    if any(part.kind == "complement" for part in head):
        return None
    for part in reversed(head):
        if part.kind == "qualifier" and is_area(part.text):
            return _terms("area")[fold(part.text)]
        if part.kind == "qualifier" and (found := _terms("qualifier").get(fold(part.text))):
            return found
    broader = _kind_of_broader(authority)
    if broader in ("myth", "imaginary-place"):
        return broader
    inversion = next((part.text for part in head if part.kind == "inversion"), "")
    # Only states and overseas or disputed territories serve for indirect subdivision.
    is_state = authority.coded.geographic_subdivision == "3"
    return "jurisdiction" if is_state else _generic_kind(inversion) or broader


def _kind_of_broader(authority: Authority) -> str | None:
    for link in authority.links:
        if link.relation != "broader" or not link.heading.parts:
            continue
        topics = link.heading.texts("topic")
        if not topics and (kind := _terms("broader").get(fold(link.heading.entry))):
            return kind
        if len(topics) == 1 and fold(topics[0]) in _terms("subdivision"):
            return None if authority.heading.is_subdivided else "jurisdiction"
    return None


@lru_cache(maxsize=1024)
def _generic_kind(name: str, *, last_word: bool = False) -> str | None:
    """Read the kind in the term that opens a name or, in English and German, closes it."""
    words, terms = fold(name).split(), _terms("generic")
    candidates = [" ".join(words[:size]) for size in (3, 2, 1)]
    candidates += words[-1:] if last_word else []
    return next((terms[candidate] for candidate in candidates if candidate in terms), None)


@cache
def _terms(found_in: str, key: Callable[[str], str] = fold) -> dict[str, str]:
    """Return the kinds by the keys of their terms, for those in one part of a record."""
    rows = code_list("place-terms")
    return {key(row["term"]): row["kind"] for row in rows if row["found_in"] == found_in}
