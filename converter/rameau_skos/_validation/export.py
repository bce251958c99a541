"""Our shapes as one Turtle document, for another SHACL engine."""

import re
import textwrap
from collections.abc import Sequence
from functools import cache
from itertools import groupby

from rameau_skos._rdf.terms import RS
from rameau_skos._shacl.paths import SequencePath
from rameau_skos._shacl.reads import AS_SUBJECTS, ReadSet
from rameau_skos._shacl.shapes import SH, TARGETS
from rameau_skos._support.resources import VOCAB
from rameau_skos._validation.rules import ShapeRule, builtin_rules

# The sections of the ontology whose terms no release holds.
_UNPUBLISHED = ("The audit profile", "A catalogue's")


def exported() -> str:
    """Return all the shapes."""
    needs = (
        "All the rules of rameau-skos. They need an audit dump, made with the same version: that "
        'of "rameau-skos convert --profile audit", or for subjects that of "rameau-skos link '
        '--profile audit". Any other dump, such as that of a release, lacks what these groups '
        f"read, and would conform to them unchecked: {_groups_left_out()}."
    )
    return _document(needs, builtin_rules())


def for_release() -> str:
    """Return the shapes that apply to the dump of a release."""
    needs = (
        "The rules of rameau-skos that apply to the dumps of this release, or to "
        "any SKOS. They leave out the rules on records and on catalogues, which read what no "
        f"release holds: {_groups_left_out()}. For those, see findings.json, or run the shapes of "
        '"rameau-skos rules --export" on the dump of "rameau-skos convert --profile audit".'
    )
    return _document(needs, list(filter(applies_to_release, builtin_rules())))


def applies_to_release(rule: ShapeRule) -> bool:
    """Tell whether a rule finds its focus nodes through some term that a release can hold."""
    shapes, path = rule.shapes, rule.check.shape.path
    terms = {term for target in TARGETS for term in shapes.values(rule.targeting, target)}
    if path and shapes.values(rule.targeting, SH + "targetNode"):
        # That node is only where its path starts.
        reads = ReadSet()
        (path.steps[0] if isinstance(path, SequencePath) else path).record_reads(reads, AS_SUBJECTS)
        terms = set(reads.predicates)
    return not terms <= _unpublished_terms()


@cache
def _unpublished_terms() -> frozenset[str]:
    sections = (VOCAB / "ontology.ttl").read_text("utf-8").split("\n# ")
    unpublished = "\n".join(section for section in sections if section.startswith(_UNPUBLISHED))
    return frozenset(RS + name for name in re.findall(r"^rs:(\w+)", unpublished, re.MULTILINE))


def _groups_left_out() -> str:
    return ", ".join(dict.fromkeys(r.group for r in builtin_rules() if not applies_to_release(r)))


def _document(header: str, rules: Sequence[ShapeRule]) -> str:
    pieces = []
    for _, of_a_file in groupby(rules, key=lambda rule: rule.file):
        listed = list(of_a_file)
        pieces += [listed[0].opening_of_file(), *(rule.turtle() + "\n\n" for rule in listed)]
    lines = "".join(pieces).splitlines(keepends=True)
    prefixes = {line for line in lines if line.startswith("@prefix ")}
    comment = textwrap.fill(
        header, 100, initial_indent="# ", subsequent_indent="# ", break_on_hyphens=False
    )
    body = (line for line in lines if line not in prefixes)
    return "".join([comment, "\n\n", *sorted(prefixes), *body])
