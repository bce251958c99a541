"""Works out from the compiled shapes what they do with a subject field.

A query that only shows a text, or joins it with another, has the same solutions for any other words
that are equal in the same places. Every other use of a text is taken to need the real words.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping

from rameau_skos._linking.subject_facts import ELEMENT, PREVIOUS, SUBJECT_FIELD
from rameau_skos._shacl.core import Shape
from rameau_skos._shacl.engine import Check
from rameau_skos._shacl.paths import PredicatePath, PropertyPath, SequencePath
from rameau_skos._shacl.reads import AS_SUBJECTS, ReadSet
from rameau_skos._shacl.shapes import SH, TARGETS
from rameau_skos._shacl.sparql.syntax import (
    THIS,
    Bind,
    Call,
    Select,
    TriplePattern,
    Variable,
    parts_of,
)
from rameau_skos._validation.rules import ShapeRule

_TO_A_FIELD = PredicatePath(SUBJECT_FIELD)
_RECORDS = {(SH + "targetSubjectsOf", SUBJECT_FIELD)}
_FIELDS_AND_ELEMENTS = {(SH + "targetObjectsOf", SUBJECT_FIELD), (SH + "targetObjectsOf", ELEMENT)}


def examined_predicates(checks: Mapping[ShapeRule, Check]) -> set[str] | None:
    """Return the predicates whose real values some rule needs, or None if it could be any."""
    # Nearly every constraint of SHACL Core looks into the values of the predicates that it names.
    files = {rule.shapes for rule in checks}
    examined = {str(term) for shapes in files for _, _, term in shapes.triples()}
    joins: list[set[str]] = []
    for check in checks.values():
        if check.reads.any_predicate:
            return None
        for query in check.reads.queries:
            examined_by_query, joins_of_query = _uses_of_predicates(query)
            examined |= examined_by_query
            joins += joins_of_query
    # A real text is never equal to a placeholder, so what is joined with one must be real too.
    while mixed := [join for join in joins if join & examined and join - examined]:
        examined.update(*mixed)
    return examined


def _uses_of_predicates(query: Select) -> tuple[set[str], list[set[str]]]:
    """Return the predicates that a query examines, and the sets of them that it joins."""
    computed = tuple(bind for bind in query.projection if bind.expression != bind.variable)
    parts = parts_of((computed, query.where, query.group_by, query.having))
    # Each harmless use of a variable is taken off this count, so any that is left examines it.
    uses = Counter(part for part in parts if isinstance(part, Variable))
    examined = ReadSet()
    sources: dict[Variable, set[str]] = defaultdict(set)
    for part in parts:
        match part:
            case Bind(Call("COALESCE", choices), shown) if parts.count(shown) == 1:
                uses.subtract(choice for choice in choices if isinstance(choice, Variable))
            case TriplePattern(_, PredicatePath(iri, is_inverse=False), Variable() as value):
                uses[value] -= 1
                sources[value].add(iri)
            case TriplePattern(_, PropertyPath() as path, _):
                path.record_reads(examined, AS_SUBJECTS)
    examined.predicates.update(*(sources[variable] for variable in +uses))
    return examined.predicates, list(sources.values())


def judges_each_field_alone(rule: ShapeRule, check: Check) -> bool:
    """Tell whether a rule's results for a field are sure to depend on that field alone."""
    inside = frozenset([ELEMENT, PREVIOUS])
    if not check.reads.stays_within(inside | {SUBJECT_FIELD}, backwards=inside):
        return False
    targets = {(kind, to) for kind in TARGETS for to in rule.shapes.values(rule.targeting, kind)}
    if targets == _RECORDS:
        return _goes_to_one_field(check.shape)
    return targets <= _FIELDS_AND_ELEMENTS


def _goes_to_one_field(shape: Shape) -> bool:
    """Tell whether a shape of records does nothing with one but take each of its fields in turn."""
    # A focus test, such as a count, takes the values of all the fields together.
    if shape.focus_tests or not all(_selects_one_field(each.select) for each in shape.queries):
        return False
    if shape.path:
        first_step = shape.path.steps[0] if isinstance(shape.path, SequencePath) else shape.path
        return first_step == _TO_A_FIELD
    judges_the_record = shape.value_tests or shape.allowed is not None
    return not judges_the_record and all(map(_goes_to_one_field, shape.properties))


def _selects_one_field(query: Select) -> bool:
    """Tell whether `$this` stands only in a pattern that binds a field for every solution."""
    if parts_of(query.where).count(THIS) > 1:
        return False
    patterns = (part for part in query.where.elements if isinstance(part, TriplePattern))
    fields = [each.object for each in patterns if (each.subject, each.path) == (THIS, _TO_A_FIELD)]
    return any(field in query.group_by or not query.group_by for field in fields)
