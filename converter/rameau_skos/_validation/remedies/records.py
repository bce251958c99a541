"""Which rule has which remedy in a record."""

from collections.abc import Callable
from functools import partial

from rameau_skos._marc.dialects.intermarc.coded_form import LANGUAGE, ORIGIN
from rameau_skos._marc.dialects.writing import WRITINGS
from rameau_skos._validation.findings import Remedy, Safety
from rameau_skos._validation.remedies import forms, links, notes, variants
from rameau_skos._validation.remedies.faulty_record import FaultyRecord
from rameau_skos._validation.rules import ShapeRule
from rameau_skos._validation.traits import Trait

_forbid_geographic_use = partial(notes.set_code, name="geographicUse", code="0")

# In the order in which they are tried: a form is mended before it is copied, and sorting comes
# last. Each has the best safety that its remedy can have.
REMEDIES: dict[str, tuple[Safety, Callable[[FaultyRecord], Remedy | None]]] = {
    "self-link": ("safe", links.remove_link_to_itself),
    "broader-redundant": ("unsafe", partial(links.remove_link, relation="broader")),
    "related-in-hierarchy": ("unsafe", partial(links.remove_link, relation="related")),
    "link-to-deprecated": ("unsafe", links.link_to_successor),
    "link-number-wrong": ("unsafe", links.number_by_heading),
    "link-number-missing": ("safe", links.add_number_of_target),
    "link-heading-stale": ("safe", links.copy_heading_of_target),
    "link-not-reciprocal": ("safe", links.add_reciprocal_link),
    "link-duplicate": ("safe", links.remove_repeated_link),
    "empty-subfield": ("safe", notes.remove_empty_subfields),
    "coded-form-invalid": ("safe", forms.complete_coded_form),
    "heading-language-coded": ("unsafe", partial(forms.remove_code, positions=LANGUAGE)),
    "display-punctuation": ("unsafe", forms.split_displayed_form),
    "laval-origin-on-simple-heading": ("unsafe", partial(forms.remove_code, positions=ORIGIN)),
    "subfield-order": ("unsafe", forms.sort_subfields),
    "qualifier-case": ("safe", forms.change_case_of_qualifier),
    "qualifier-forbidden": ("unsafe", forms.name_watercourse),
    "qualifier-order": ("unsafe", forms.put_location_first),
    "location-misspelt": ("unsafe", forms.spell_location),
    "location-form": ("safe", forms.shorten_location),
    "location-country-redundant": ("unsafe", forms.remove_country),
    "variant-location-differs": ("unsafe", forms.locate_as_heading),
    "head-use-mismatch": ("unsafe", notes.change_head_use),
    "head-use-kind-mismatch": ("unsafe", notes.change_head_use),
    "geographic-subdivision-mismatch": ("unsafe", _forbid_geographic_use),
    "former-state-subdivided": ("unsafe", _forbid_geographic_use),
    "variant-duplicate": ("safe", variants.remove_repeated_variant),
    "variant-equals-heading": ("unsafe", variants.remove_variant_like_heading),
    "variant-repeated-from-base": ("unsafe", variants.remove_variant_of_base),
    "natural-order-variant-missing": ("safe", variants.add_name_in_reading_order),
    "inverted-variant-missing": ("safe", variants.add_inverted_name),
    "town-variant-missing": ("unsafe", variants.add_name_in_town),
    "note-final-stop": ("safe", notes.remove_final_stop),
    "domain-superfluous": ("unsafe", notes.remove_domain),
    "domain-france-mismatch": ("unsafe", partial(notes.set_domain, code="912")),
    "domain-country-mismatch": ("unsafe", notes.use_domain_of_country),
    "variant-order": ("safe", variants.sort_variants),
    "sources-order": ("safe", notes.put_source_last),
    "domain-order": ("safe", notes.sort_domains),
}
# These only remove fields, and so need no dialect to write one.
_IN_ANY_DIALECT = ("self-link", "broader-redundant", "related-in-hierarchy")


def remedy_for(rule: ShapeRule, faulty: FaultyRecord) -> Remedy | None:
    if rule.id not in REMEDIES or not rule.is_builtin:
        return None
    if faulty.authority.dialect not in WRITINGS and rule.id not in _IN_ANY_DIALECT:
        return None
    # Of a concept that has no record here, only a field to add can be told.
    if not faulty.record and Trait.ASKS_FOR_LINK_BACK not in rule.traits:
        return None
    _, find_remedy = REMEDIES[rule.id]
    return find_remedy(faulty)
