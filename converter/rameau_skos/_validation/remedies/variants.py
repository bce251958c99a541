"""Remedies that add, remove and sort variants."""

import re
from collections.abc import Iterable

from msgspec.structs import replace

from rameau_skos._mapping import gazetteer
from rameau_skos._mapping.audit_forms import filing_key
from rameau_skos._marc.records import Edit
from rameau_skos._model.heading import Part, in_reading_order, spell
from rameau_skos._validation.findings import Remedy, Safety
from rameau_skos._validation.remedies.case import Case

_ARTICLE = re.compile("(Les? |La |L['’])(.+)")
_FRENCH = (None, "fre", "fra")


def _new_variant(case: Case, safety: Safety, parts: Iterable[Part]) -> Remedy:
    parts = tuple(parts)
    form = replace(case.authority.heading, label=spell(parts), parts=parts)
    field, key = case.writing.variant_field(form), filing_key(form)
    alike = (variant for variant in case.authority.variants if variant.tag == field.tag)
    following = next((variant.rank for variant in alike if filing_key(variant) > key), None)
    return Remedy(safety, (Edit(None, field, following),))


def add_name_in_reading_order(case: Case) -> Remedy | None:
    return _new_variant(case, "safe", in_reading_order(case.authority.heading.parts))


def add_inverted_name(case: Case) -> Remedy | None:
    name, *rest = case.authority.heading.parts
    if not (match := _ARTICLE.fullmatch(name.text)):
        return None
    inverted = [Part("entry", match[2]), Part("inversion", match[1].strip())]
    return _new_variant(case, "safe", [*inverted, *rest])


def add_name_in_town(case: Case) -> Remedy | None:
    heading = case.authority.heading
    (town, *_), *_, (spot, *_) = heading.components()
    location = next(filter(gazetteer.locates, heading.head_qualifiers()), None)
    # "Château" alone is no name, and only the cataloguer knows how the town's completes it.
    if " " not in spot.text:
        return None
    qualifier = f"{town.text}, {location}" if location else town.text
    return _new_variant(case, "unsafe", [Part("entry", spot.text), Part("qualifier", qualifier)])


def remove_repeated_variant(case: Case) -> Remedy | None:
    by_language: dict[str, list[int]] = {}
    for variant in case.authority.variants:
        if variant.label == case.value:
            by_language.setdefault(variant.language, []).append(variant.rank)
    return case.without_repeats(max(by_language.values(), key=len, default=[]))


def remove_variant_like_heading(case: Case) -> Remedy | None:
    alike = (variant for variant in case.authority.variants if variant.label == case.value)
    removals = (Edit(each.rank, None) for each in alike if each.language_code in _FRENCH)
    return case.remedy("unsafe", removals)


def remove_variant_of_base(case: Case) -> Remedy | None:
    alike = (variant for variant in case.authority.variants if variant.label == case.value)
    return case.remedy("unsafe", (Edit(variant.rank, None) for variant in alike))


def sort_variants(case: Case) -> Remedy | None:
    alike = [variant for variant in case.authority.variants if variant.tag == case.form.tag]
    return case.in_order("safe", [variant.rank for variant in sorted(alike, key=filing_key)])
