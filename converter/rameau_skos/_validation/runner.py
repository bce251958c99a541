"""Gives each rule to our engine if it covers it, and to pySHACL otherwise."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import IO, NamedTuple

from rameau_skos._rdf.libraries import to_rdflib
from rameau_skos._rdf.terms import Description
from rameau_skos._shacl.data import Data
from rameau_skos._shacl.engine import Check
from rameau_skos._shacl.shapes import Result, ShapeError, UncoveredError
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import tr
from rameau_skos._support.run import Run
from rameau_skos._validation import passes
from rameau_skos._validation.passes import SharedPass, Task
from rameau_skos._validation.remedies.thesaurus import Thesaurus
from rameau_skos._validation.rules import ShapeRule
from rameau_skos._validation.traits import Trait
from rameau_skos._vocabulary.blocks import Batch
from rameau_skos._vocabulary.graph import Graph, View


class RuleResults(NamedTuple):
    results: dict[ShapeRule, list[Result]]
    # Those that apply. A rule on links has checked a concept that has none, so a group applies as
    # a whole, as soon as one of its rules has a focus node.
    groups: set[str]
    without_focus: list[ShapeRule]  # those of the user's, each of which is named
    remarks: list[str]
    data: Data  # with what the findings show
    counts: Counter[str]


def run_rules(
    graph: Graph,
    known: Sequence[ShapeRule],
    chosen: Sequence[ShapeRule],
    run: Run,
    *,
    in_pyshacl: bool,
    shared: SharedPass | None = None,
) -> RuleResults:
    """Run the chosen rules, and find out which of their groups apply to the graph."""
    if isinstance(graph, Thesaurus) and any(rule.is_builtin for rule in chosen):
        ours = _in_memory(graph, known, [rule for rule in chosen if rule.is_builtin])
        if not (own := [rule for rule in chosen if not rule.is_builtin]):
            return ours
        ran = run_rules(graph, known, own, run, in_pyshacl=in_pyshacl)
        results, groups = ours.results | ran.results, ours.groups | ran.groups
        return ran._replace(results=results, groups=groups, data=ours.data)
    tasks, uncovered, reasons = _share_out(known, chosen, in_pyshacl=in_pyshacl)
    found, data, counts = passes.run_tasks(
        graph, tasks, view_for(known), run, keeps_all_texts=bool(uncovered), shared=shared
    )
    of_groups = _of_same_groups(known, chosen)
    # Only pySHACL can tell what a custom target selects.
    with_focus = {rule for rule in of_groups if rule.id in found or rule.id not in tasks}
    results = {rule: found.get(rule.id, []) for rule in chosen}
    if uncovered := [rule for rule in uncovered if rule in with_focus]:
        for rule, of_rule in _in_pyshacl(graph, view_for(known), uncovered, run):
            results[rule] = of_rule or []
            if of_rule is None:
                with_focus.remove(rule)
    remarks = [reasons[rule] for rule in uncovered if rule in reasons]
    applying = {rule.group for rule in with_focus if rule.targeting == rule.node}
    without_focus = [rule for rule in chosen if not rule.is_builtin and rule not in with_focus]
    return RuleResults(results, applying, without_focus, remarks, data, counts)


def _in_memory(
    graph: Thesaurus, known: Sequence[ShapeRule], chosen: Sequence[ShapeRule]
) -> RuleResults:
    """Run built-in rules on what `fix` holds, which needs no batches."""

    def applies(rule: ShapeRule) -> bool:
        # A group for any SKOS applies even if a fix has removed its last focus node.
        if Trait.FOR_ANY_SKOS in rule.traits:
            return True
        check = Check(rule.shapes, rule.node, only_targets=True)
        return rule.targeting == rule.node and check.run(graph.data) is not None

    ours = (rule for rule in _of_same_groups(known, chosen) if rule.is_builtin)
    groups = {rule.group for rule in ours if applies(rule)}
    results = {rule: graph.results_of(rule) for rule in chosen if rule.group in groups}
    return RuleResults(results, groups, [], [], graph.data, passes.count_records(graph.data))


def shared_pass(
    known: Sequence[ShapeRule],
    chosen: Sequence[ShapeRule],
    file: IO[bytes],
    *,
    in_pyshacl: bool,
) -> SharedPass:
    """Prepare the first pass of a later `run_rules` with the same rules."""
    tasks, uncovered, _ = _share_out(known, chosen, in_pyshacl=in_pyshacl)
    return SharedPass(tasks, view_for(known), file, keeps_all_texts=bool(uncovered))


def view_for(rules: Sequence[ShapeRule]) -> View:
    return View.OUR_RULES if all(rule.is_builtin for rule in rules) else View.ANY_SHAPES


def _share_out(
    known: Sequence[ShapeRule], chosen: Sequence[ShapeRule], *, in_pyshacl: bool
) -> tuple[dict[str, Task], list[ShapeRule], dict[ShapeRule, str]]:
    """Return the tasks of our engine, the rules that are left to pySHACL, and why they are."""
    tasks: dict[str, Task] = {}
    reasons: dict[ShapeRule, str] = {}
    for rule in () if in_pyshacl else chosen:
        try:
            tasks[rule.id] = Task(rule.check, sees_restated=rule.is_builtin)
        except UncoveredError as reason:
            reasons[rule] = tr(
                "{rule} ran in pySHACL, which is slower: {reason}.", rule=rule.id, reason=reason
            )
    uncovered = [rule for rule in chosen if rule.id not in tasks]
    # The other rules of their groups only look for focus nodes, to tell if a group applies.
    for rule in _of_same_groups(known, chosen):
        if rule.id not in tasks:
            with suppress(UncoveredError):
                check = Check(rule.shapes, rule.targeting, only_targets=True)
                tasks[rule.id] = Task(check, sees_restated=rule.is_builtin)
    return tasks, uncovered, reasons


def _of_same_groups(known: Sequence[ShapeRule], chosen: Sequence[ShapeRule]) -> list[ShapeRule]:
    groups = {rule.group for rule in chosen}
    return [rule for rule in known if rule.group in groups]


def _in_pyshacl(
    graph: Graph, view: View, rules: list[ShapeRule], run: Run
) -> Iterator[tuple[ShapeRule, list[Result] | None]]:
    from rameau_skos._shacl import reference

    data = to_rdflib(graph.descriptions(view), {})
    has_restated = False
    # A user's shapes go first, since they judge only what the input states.
    for rule in run.counted(sorted(rules, key=lambda r: r.is_builtin), tr("Running pySHACL")):
        if rule.is_builtin and not has_restated and graph.rdf_names:
            data += to_rdflib(chain.from_iterable(graph.results(_restated, Run(), view)), {})
            has_restated = True
        try:
            yield rule, reference.run(rule.shapes, rule.targeting, data)
        except ShapeError as error:
            place = rule.shapes.places.get(error.node, rule.file)
            raise InputError(
                tr(
                    "{place}: the shape {rule} cannot be run: {error}",
                    place=place,
                    rule=rule.id,
                    error=error,
                )
            ) from None


def _restated(batch: Batch) -> list[Description]:
    return [Description(subject, more.restated) for subject, more in batch.implied.items()]
