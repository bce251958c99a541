"""One validation, from the choice of rules to the report."""

import gc
import pickle
import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO, TYPE_CHECKING, Literal, NamedTuple, get_args

from rameau_skos._model.own_sources import cataloguing_groups
from rameau_skos._model.sources import LOCAL
from rameau_skos._rdf.terms import OWL
from rameau_skos._shacl import literals
from rameau_skos._shacl.paths import all_of
from rameau_skos._support.choices import check_choice
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import Language, current_language, message, tr, tr_plural
from rameau_skos._support.run import Run
from rameau_skos._validation import baseline as baselines
from rameau_skos._validation.faults import FaultReader
from rameau_skos._validation.findings import Fault, Finding
from rameau_skos._validation.locating import located
from rameau_skos._validation.outcome import FailOn, Outcome
from rameau_skos._validation.own_shapes import KnownRules, check_runnable
from rameau_skos._validation.passes import SharedPass
from rameau_skos._validation.remedies.thesaurus import Thesaurus
from rameau_skos._validation.rules import (
    SEVERITIES,
    Severity,
    ShapeRule,
    choose,
    ids_with,
    overrides,
)
from rameau_skos._validation.runner import run_rules, shared_pass
from rameau_skos._validation.traits import Trait
from rameau_skos._vocabulary.graph import Graph

if TYPE_CHECKING:
    from rameau_skos._validation.drafts import AuthorityFile

Engine = Literal["auto", "pyshacl"]

# Below this many concepts, a collection would take longer than the memory is worth.
_WORTH_COLLECTING = 5000


class Plan(NamedTuple):
    """The rules and the baseline that the options of a validation name."""

    known: list[ShapeRule]
    chosen: list[ShapeRule]
    severities: dict[str, Severity]
    accepted: Counter[baselines.Identity]
    remarks: list[str]


class _Found(NamedTuple):
    faults: list[Fault]
    checked: dict[str, int]
    groups: set[str]  # that had something to apply to
    without_focus: tuple[str, ...]
    remarks: list[str]


@dataclass(frozen=True, kw_only=True)
class Validation:
    """The house rules and the other options of a validation, which it can run on any graph."""

    select: Sequence[str] = ()
    ignore: Sequence[str] = ()
    severity: Mapping[str, Severity] = field(default_factory=dict)
    known: KnownRules = field(default_factory=KnownRules)
    baseline: Path | None = None
    fail_on: FailOn = "violation"
    engine: Engine = "auto"
    lang: Language = field(default_factory=current_language)
    authorities: "AuthorityFile | None" = None  # to check drafts against

    def __post_init__(self) -> None:
        check_choice("fail-on", self.fail_on, get_args(FailOn))
        check_choice("engine", self.engine, get_args(Engine))

    def plan(self) -> Plan:
        """Choose the rules before the input is read, so that a misspelt one is told at once."""
        known = list(self.known.rules)
        also_on = ids_with(Trait.ON_FOR_DRAFTS) if self.authorities else ()
        rules = choose(known, self.select, self.ignore, also_on)
        severities = overrides(known, self.severity)
        accepted = baselines.read(self.baseline) if self.baseline else Counter()
        # Up to 0.2.0, a user's copy of one of our rules had an id of its own.
        ids = {rule.aliases[-1]: rule.id for rule in known if rule.aliases}
        accepted |= Counter({(ids[e[0]], *e[1:]): n for e, n in accepted.items() if e[0] in ids})
        check_runnable(rules)
        return Plan(known, rules, severities, accepted, self.known.remarks)

    def rules(self, trait: Trait | None = None) -> list[ShapeRule]:
        """Return the known rules, or those with a trait, each on or off and with its severity."""
        known = [rule for rule in self.known.rules if not trait or trait in rule.traits]
        chosen, severities = (
            choose(known, self.select, self.ignore),
            overrides(known, self.severity),
        )
        return [
            replace(
                rule,
                switch=rule.switch if rule.is_on == (rule in chosen) else rule in chosen,
                given_severity=severities.get(rule.id),
            )
            for rule in known
        ]

    def shared_pass(self, plan: Plan, file: IO[bytes]) -> SharedPass:
        """Prepare a first pass for the caller to run with its own work, and give to `check`."""
        return shared_pass(plan.known, plan.chosen, file, in_pyshacl=self.engine == "pyshacl")

    def check(
        self, graph: Graph, plan: Plan, run: Run, shared: SharedPass | None = None
    ) -> Outcome:
        found = self._find(graph, plan, run, shared)
        # The faults lie all over the memory that the rules used, and would keep the system from
        # getting it back. So they are copied once the rest is gone, unless the graph stays there.
        if not isinstance(graph, Thesaurus):
            packed = pickle.dumps(found)
            del found
            if graph.summary.concepts > _WORTH_COLLECTING:
                _drop_spare_objects()
            found = pickle.loads(packed)
        faults, checked, groups, without_focus, remarks = found
        findings = located(faults, plan.chosen, graph, self.lang)
        if self.authorities:
            findings = self.authorities.about_drafts(findings, graph, plan.chosen)
            checked["authorities"] = self.authorities.size

        rules, accepted = plan.chosen, plan.accepted.copy()
        new, old = baselines.split(sorted(findings, key=_in_reading_order), accepted)
        ids = {rule.id for rule in rules}
        return Outcome(
            findings=tuple(new),
            accepted=tuple(old),
            checked=checked,
            not_applicable=tuple(dict.fromkeys(r.group for r in rules if r.group not in groups)),
            without_focus=without_focus,
            is_of_authority_file=any(source.family != LOCAL for source in graph.naming.sources)
            or bool(checked["stubs"]),
            summary=graph.summary,
            fail_on=self.fail_on,
            rules=tuple(rules),
            mended=sum(count for (rule, _, _), count in accepted.items() if rule in ids),
            remarks=tuple(remarks),
            language=self.lang,
        )

    def _find(self, graph: Graph, plan: Plan, run: Run, shared: SharedPass | None) -> _Found:
        in_pyshacl = self.engine == "pyshacl"
        ran = run_rules(graph, plan.known, plan.chosen, run, in_pyshacl=in_pyshacl, shared=shared)
        if unheld := _groups_of_other_sources(graph):
            results = {rule: each for rule, each in ran.results.items() if rule.group not in unheld}
            ran = ran._replace(results=results, groups=ran.groups - unheld)
        applied = [r for r in plan.chosen if r.group in ran.groups and r not in ran.without_focus]
        summary = graph.summary
        checked = {
            "concepts": summary.concepts + summary.deprecated,
            "stubs": summary.stubs,
            # An audit dump stands for its records.
            "records": (summary.converted or ran.counts["audited"]) + ran.counts["documents"],
            "rules": len(applied),
        }
        if ran.counts["drafts"]:
            checked["drafts"] = ran.counts["drafts"]
        # A violation tells more than that nothing was found to be a concept.
        violated = any(found for rule, found in ran.results.items() if rule.severity == "violation")
        # `fix` has made sure that its thesaurus holds a concept.
        if not (violated or isinstance(graph, Thesaurus)):
            _require_something_checked(graph, ran.counts["triples"], checked, applied)
        reader = FaultReader(ran.data, self.lang, plan.severities)
        faults = [each for rule in ran.results for each in reader.faults(rule, ran.results[rule])]
        imports = sorted(map(str, all_of(ran.data.objects(OWL + "imports"))))
        remarks = [
            *plan.remarks,
            *ran.remarks,
            *(tr("<{iri}> is not imported.", iri=iri) for iri in imports),
        ]
        if ran.counts["with_keys"] < ran.counts["audited"]:
            remarks.append(
                tr(
                    "This audit dump is from an earlier version, and lacks facts without which "
                    "some rules find nothing. Check the records themselves, or convert them again."
                )
            )
        without_focus = tuple(rule.id for rule in ran.without_focus)
        return _Found(faults, checked, ran.groups, without_focus, remarks)


def _groups_of_other_sources(graph: Graph) -> set[str]:
    """Return the cataloguing groups that the records' sources leave out, if they list any."""
    listed = {group for source in graph.naming.sources for group in source.rules}
    return set(cataloguing_groups()) - listed if listed and not graph.rdf_names else set()


def _drop_spare_objects() -> None:
    """Free the terms, names and tuples that caches keep: each holds a megabyte around it."""
    literals.computed.cache_clear()
    clear = getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache
    clear()
    gc.collect()


def _require_something_checked(
    graph: Graph, triples: int, checked: dict[str, int], applied: list[ShapeRule]
) -> None:
    has_concepts = checked["concepts"] or checked["stubs"] or checked["records"]
    if any(has_concepts or not rule.is_builtin for rule in applied):
        return
    if has_concepts:
        raise InputError(
            tr(
                "Nothing was checked: no selected rule applies to this input. "
                "The cataloguing rules need RAMEAU records, or a dump made with --profile audit.",
                without_flags=message(
                    "Nothing was checked: no selected rule applies to this input."
                ),
            )
        )
    if graph.account.damaged:  # which may be where the concepts were, and fails the check
        return
    names = ", ".join(graph.rdf_names[:5])
    raise InputError(
        tr_plural(
            triples,
            "Nothing was checked: the {count:,} triples of {names} hold no SKOS concept.",
            names=names,
        )
    )


def _in_reading_order(finding: Finding) -> tuple[object, ...]:
    place = (finding.file or "", finding.line or 0, finding.record or 0, finding.focus)
    fault = (finding.rule, finding.value or "", finding.message)
    return SEVERITIES.index(finding.severity), *place, *fault
