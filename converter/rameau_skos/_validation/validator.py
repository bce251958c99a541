"""One validation, from the choice of rules to the report."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple, get_args

from rameau_skos._shacl.fast import FastEngine
from rameau_skos._shacl.shapes import Result, UncoveredError
from rameau_skos._support.choices import check_choice
from rameau_skos._support.errors import InputError
from rameau_skos._support.progress import Progress, counted
from rameau_skos._validation import baseline as baselines
from rameau_skos._validation import batch_checks
from rameau_skos._validation import rules as catalogue
from rameau_skos._validation.dataset import Dataset
from rameau_skos._validation.findings import Describer, Finding
from rameau_skos._validation.outcome import FailOn, Outcome
from rameau_skos._validation.rules import SEVERITIES, Rule, Severity
from rameau_skos._vocabulary.graph import Graph

Engine = Literal["auto", "pyshacl"]
Language = Literal["en", "fr"]


@dataclass(frozen=True, kw_only=True)
class Validation:
    select: Sequence[str] = ()
    ignore: Sequence[str] = ()
    severity: Mapping[str, Severity] = field(default_factory=dict)
    shapes: Sequence[Path] = ()
    baseline: Path | None = None
    fail_on: FailOn = "violation"
    engine: Engine = "auto"
    lang: Language = "en"

    def __post_init__(self) -> None:
        check_choice("fail-on", self.fail_on, get_args(FailOn))
        check_choice("engine", self.engine, get_args(Engine))
        check_choice("lang", self.lang, get_args(Language))

    def plan(self) -> "Plan":
        """Made before the input is read, so that a misspelt rule does not wait for that."""
        known = [*catalogue.builtin_rules()]
        known += catalogue.own_rules(self.shapes, known)
        rules = catalogue.choose(known, self.select, self.ignore)
        severities = catalogue.overrides(known, self.severity)
        accepted = baselines.read(self.baseline) if self.baseline else Counter()
        _check_own_queries(rules)
        return Plan(known, rules, severities, accepted)

    def check(self, graph: Graph, plan: "Plan", jobs: int, progress: Progress | None) -> Outcome:
        known, rules, severities, accepted = plan
        with ExitStack() as cleanup:
            # RDF files and other people's shapes can say anything about any record.
            is_ours = self.engine == "auto" and not (graph.rdf_names or self.shapes)
            is_long = graph.summary.converted > batch_checks.RECORDS_AT_ONCE
            dataset = Dataset(
                graph.audited(ordered_parts=bool(self.shapes)),
                cleanup,
                batch_checks.BatchChecks(known, rules) if is_ours and is_long else None,
                jobs,
                progress,
            )
            runner = Runner(dataset, self.engine)
            results = runner.run(counted(rules, "Running rules", progress))
            # A rule on links has checked a concept that has none, so a group applies as a whole.
            groups = {rule.group for rule in results}
            groups |= {r.group for r in known if r.group not in groups and runner.has_focus(r)}
            applied = [rule for rule in rules if rule.group in groups]
            checked = dataset.counts() | {"rules": len(applied)}
            _require_something_checked(dataset, checked, applied)
            describer = Describer(dataset, runner.fast, self.lang)
            findings = sorted(describer.findings(results, severities), key=_in_reading_order)
            remarks = [*runner.remarks, *(f"{iri} is not imported." for iri in dataset.imports())]

        new, old = baselines.split(findings, accepted)
        ids = {rule.id for rule in rules}
        return Outcome(
            findings=tuple(new),
            accepted=tuple(old),
            checked=checked,
            not_applicable=tuple(dict.fromkeys(r.group for r in rules if r.group not in groups)),
            summary=graph.summary,
            fail_on=self.fail_on,
            rules=tuple(rules),
            mended=sum(count for (rule, _, _), count in accepted.items() if rule in ids),
            remarks=tuple(remarks),
            language=self.lang,
        )


class Plan(NamedTuple):
    known: list[Rule]
    chosen: list[Rule]
    severities: dict[str, Severity]
    accepted: Counter[baselines.Identity]


class Runner:
    """Gives each rule to the fast engine if it covers it, and to pySHACL otherwise."""

    def __init__(self, dataset: Dataset, engine: Engine) -> None:
        self.fast = FastEngine(dataset.store, dataset.rewritten)
        self.remarks: list[str] = []
        self._dataset = dataset
        self._engine = engine
        self._by_batch = dataset.batch_checks.results if dataset.batch_checks else {}

    def run(self, rules: Iterable[Rule]) -> dict[Rule, list[Result]]:
        """The results of each rule that has a focus node."""
        return {rule: self._results(rule) for rule in rules if self.has_focus(rule)}

    def has_focus(self, rule: Rule) -> bool:
        try:
            return rule.id in self._by_batch or self.fast.has_focus(rule.shapes, rule.node)
        except UncoveredError:
            return True

    def _results(self, rule: Rule) -> list[Result]:
        if self._dataset.batch_checks and not rule.reads_other_records:
            return self._by_batch.get(rule.id, [])
        if self._engine == "auto":
            try:
                return self.fast.run(rule.shapes, rule.node, trusted=rule.is_builtin)
            except UncoveredError as reason:
                self.remarks.append(f"{rule.id} ran in pySHACL, which is slower: {reason}.")
        from rameau_skos._shacl import reference

        try:
            return reference.run(rule.shapes, rule.node, self._dataset.graph)
        except reference.ShapeError as error:
            line = rule.shapes.lines.get(error.node)
            place = f"{rule.file}:{line}" if line else rule.file
            raise InputError(f"{place}: the shape {rule.id} cannot be run: {error}") from None


def _check_own_queries(rules: Sequence[Rule]) -> None:
    for shapes, file in {rule.shapes: rule.file for rule in rules if not rule.is_builtin}.items():
        from rameau_skos._shacl import reference

        try:
            reference.check_queries(shapes)
        except reference.ShapeError as error:
            raise InputError(f"{file}:{shapes.lines[error.node]}: {error}.") from None


def _require_something_checked(
    dataset: Dataset, checked: dict[str, int], applied: list[Rule]
) -> None:
    has_concepts = checked["concepts"] or checked["stubs"] or checked["records"]
    if any(has_concepts or not rule.is_builtin for rule in applied):
        return
    if has_concepts:
        raise InputError(
            "Nothing was checked: no selected rule applies to this input. The cataloguing rules "
            "need place records, or a dump made with --profile audit."
        )
    names = ", ".join(dataset.source.rdf_names[:5])
    raise InputError(
        f"Nothing was checked: the {len(dataset.store):,} triples of {names} hold no SKOS concept."
    )


def _in_reading_order(finding: Finding) -> tuple[object, ...]:
    place = (finding.file or "", finding.line or 0, finding.record or 0, finding.focus)
    fault = (finding.rule, finding.value or "", finding.message)
    return SEVERITIES.index(finding.severity), *place, *fault
