"""Remedies that add, remove and sort variants."""

import re
from collections.abc import Iterable

from msgspec.structs import replace

from rameau_skos._mapping import gazetteer, place_kinds
from rameau_skos._marc.records import Edit
from rameau_skos._model.heading import Heading, HeadingPart, in_reading_order, spell
from rameau_skos._model.name_keys import filing_key
from rameau_skos._support.gathering import grouped
from rameau_skos._validation.findings import Remedy, Safety
from rameau_skos._validation.remedies.faulty_record import FaultyRecord, safe_if

_ARTICLE = re.compile("(Les? |La |L['’])(.+)")
_FRENCH = (None, "fre", "fra")
_CONSTRUCTIONS = ("building", "engineering-work", "route", "street")
# In English and in German these follow the name, and nobody says "Castle Windsor".
_AFTER_THE_NAME = re.compile(
    "Bridge|Building|Castle|Cathedral|Church|Palace|Square|Street|Tower|Dom|Platz|Stra(ss|ß)e|Tor"
)
_UNCONTRACTED = re.compile(r"\b(de|à) Les? ")
# Display punctuation, a second name, or a complement as in "Le Caire dans la littérature".
_MORE_THAN_A_NAME = re.compile(r"[(,/]|--| dans l")


def _new_variant(faulty: FaultyRecord, safety: Safety, parts: Iterable[HeadingPart]) -> Remedy:
    parts = tuple(parts)
    form = replace(faulty.authority.heading, label=spell(parts), parts=parts)
    field, key = faulty.writing.variant_field(form), filing_key(parts)
    alike = (variant for variant in faulty.authority.variants if variant.tag == field.tag)
    following = next((each.rank for each in alike if filing_key(each.parts) > key), None)
    return Remedy(safety, (Edit(None, field, following),))


def _is_plain_name(heading: Heading) -> bool:
    """Tell whether a heading is the name of one place, and not derived from another heading."""
    is_derived = heading.texts("complement") or any(
        map(place_kinds.is_area, heading.head_qualifiers())
    )
    return not is_derived and not _MORE_THAN_A_NAME.search(heading.entry)


def add_name_in_reading_order(faulty: FaultyRecord) -> Remedy | None:
    heading = faulty.authority.heading
    parts = in_reading_order(heading.parts)
    is_certain = (
        # The rule goes by a usage code, which can be the fault: a valley takes no such variant.
        place_kinds.place_kind_of(faulty.authority) in _CONSTRUCTIONS
        and _is_plain_name(heading)
        and not any(map(_AFTER_THE_NAME.fullmatch, heading.texts("inversion")))
        and not _UNCONTRACTED.search(parts[0].text)
    )
    return _new_variant(faulty, safe_if(is_certain), parts)


def add_inverted_name(faulty: FaultyRecord) -> Remedy | None:
    heading = faulty.authority.heading
    name, *rest = heading.parts
    if not (match := _ARTICLE.fullmatch(name.text)):
        return None
    # There it is often part of a person's name, as in La Salle, La Follette and Le Sueur.
    is_american = "US" in map(gazetteer.country_of, heading.head_qualifiers())
    is_certain = _is_plain_name(heading) and match[2][0].isupper() and not is_american
    inverted = [HeadingPart("entry", match[2]), HeadingPart("inversion", match[1].strip())]
    return _new_variant(faulty, safe_if(is_certain), [*inverted, *rest])


def add_name_in_town(faulty: FaultyRecord) -> Remedy | None:
    heading = faulty.authority.heading
    (town, *_), *_, (spot, *_) = heading.components()
    location = next(filter(gazetteer.locates, heading.head_qualifiers()), None)
    # "Château" alone is no name, and only the cataloguer knows how the town's completes it.
    if " " not in spot.text:
        return None
    qualifier = f"{town.text}, {location}" if location else town.text
    return _new_variant(
        faulty, "unsafe", [HeadingPart("entry", spot.text), HeadingPart("qualifier", qualifier)]
    )


def remove_repeated_variant(faulty: FaultyRecord) -> Remedy | None:
    alike = (variant for variant in faulty.authority.variants if variant.label == faulty.value)
    by_language = grouped((variant.language, variant.rank) for variant in alike)
    return faulty.without_repeats(max(by_language.values(), key=len, default=[]))


def remove_variant_like_heading(faulty: FaultyRecord) -> Remedy | None:
    alike = (variant for variant in faulty.authority.variants if variant.label == faulty.value)
    removals = (Edit(each.rank, None) for each in alike if each.language_code in _FRENCH)
    return faulty.remedy("unsafe", removals)


def remove_variant_of_base(faulty: FaultyRecord) -> Remedy | None:
    alike = (variant for variant in faulty.authority.variants if variant.label == faulty.value)
    return faulty.remedy("unsafe", (Edit(variant.rank, None) for variant in alike))


def sort_variants(faulty: FaultyRecord) -> Remedy | None:
    alike = [variant for variant in faulty.authority.variants if variant.tag == faulty.form.tag]
    alike.sort(key=lambda variant: filing_key(variant.parts))
    return faulty.in_order("safe", [variant.rank for variant in alike])
