"""Fixes SKOS in memory. After a change, only the rules that read what it changed run again."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing

from rameau_skos._documents.origins import Notice
from rameau_skos._fixing.choice import Choice
from rameau_skos._fixing.corrections import Correction
from rameau_skos._mapping.intake import problem_at
from rameau_skos._mapping.summary import Problem, Summary
from rameau_skos._rdf.blank_nodes import BlankNodeNames, has_blank_node
from rameau_skos._rdf.terms import PREFIXES, RS, SKOS, TYPE, Literal, Term, Triple
from rameau_skos._rdf.writers import Turtle
from rameau_skos._shacl.shapes import Result
from rameau_skos._support import database
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import tr
from rameau_skos._validation.findings import Describer
from rameau_skos._validation.locating import located_in_skos
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.remedies.skos import REMEDIES, Defaults
from rameau_skos._validation.remedies.thesaurus import Thesaurus, TripleChange
from rameau_skos._validation.rules import SEVERITIES, Rule, builtin_rules, overrides
from rameau_skos._vocabulary.graph import RdfSource
from rameau_skos._vocabulary.skos_reader import SkosReader

# They are off in `validate`, where they would flood a list of places.
RULES_TURNED_ON = ("top-concept-one-way", "top-concept-unlisted")
_OF_ANY_SKOS = ("skos", "quality")


class SkosFixer:
    def __init__(
        self, sources: Sequence[RdfSource], choice: Choice, damaged: tuple[Problem, ...]
    ) -> None:
        self._choice = choice
        self._file = sources[0].name if len(sources) == 1 else None
        self._results: dict[Rule, list[Result] | None] = {}
        self._made: list[tuple[str, TripleChange]] = []
        notices: list[Notice] = []
        triples: list[Triple] = []
        with closing(database.create()) as scratch:
            reader = SkosReader(scratch)
            for source in sources:
                for subject, statements, _ in source.runs(notices):
                    triples += [(subject, predicate, value) for predicate, value in statements]
            triples = _with_steady_blank_nodes(triples)
            reader.note_for_respelling(triples)
            reader.finish()
            self.thesaurus = Thesaurus(triples)
            self.thesaurus.also_means(reader.respelled())
            counts = reader.counts()
        self._summary = Summary(
            read=0,
            converted=0,
            skipped={},
            damaged=(*damaged, *(problem for source in sources for problem in source.damaged)),
            notices=tuple(problem_at(*notice) for notice in notices),
            concepts=counts["live"],
            deprecated=counts["deprecated"],
            stubs=counts["stub"],
        )
        if not (counts["live"] or counts["deprecated"] or counts["stub"]):
            names = ", ".join(source.name for source in sources[:5])
            raise InputError(tr("Nothing to fix: {names} holds no SKOS concept.", names=names))

    def _found(self, rule: Rule) -> list[Result]:
        if rule not in self._results:
            self._results[rule] = rule.check.run(self.thesaurus.data)
        return self._results[rule] or []

    def run(self, defaults: Defaults) -> None:
        judges = {rule.id: rule for rule in self._choice.judges}
        allowed = (name for name, (safety, _) in REMEDIES.items() if self._choice.allows(safety))
        rules = [judges[name] for name in allowed if name in judges]
        # Of a rule that is not selected, only what the fixes cause is fixed.
        others = (rule for rule in rules if rule.id not in self._choice.selected)
        known = {rule: set(self._found(rule)) for rule in others}
        while waiting := [rule for rule in rules if rule not in self._results or rule in known]:
            made = len(self._made)
            for rule in waiting:
                results = set(self._found(rule)) - known.get(rule, set())
                self._apply(rule, sorted(results, key=_in_fixed_order), defaults)
            if len(self._made) == made:
                break

    def _apply(self, rule: Rule, results: list[Result], defaults: Defaults) -> None:
        if results:
            REMEDIES[rule.id][1](self.thesaurus, results, defaults)
        changes, self.thesaurus.changes = self.thesaurus.changes, []
        self._made += [(rule.id, change) for change in changes]
        changed = {triple[1] for change in changes for triple in change if triple}
        for each in list(self._results) if changed else ():
            reads = each.check.reads
            if reads.any_predicate or TYPE in changed or reads.predicates & changed:
                del self._results[each]

    def outcome(self) -> Outcome:
        validation, data = self._choice.validation, self.thesaurus.data
        # Those that `fix` turns on would not be in a report of `validate` either.
        hidden = RULES_TURNED_ON if self._choice.selects_all else ()
        rules = [r for r in self._choice.judges if r.id in self._choice.selected - set(hidden)]
        is_audit_dump = bool(data.objects(RS + "inInput"))
        applied = [rule for rule in rules if is_audit_dump or rule.group in _OF_ANY_SKOS]
        findings = []
        describer = Describer(data, validation.lang)
        severities = overrides(builtin_rules(), validation.severity)
        for rule in applied:
            for finding in describer.findings({rule: self._found(rule)}, severities):
                findings.append(located_in_skos(finding, rule, self._file))
        findings.sort(key=lambda each: (SEVERITIES.index(each.severity), each.focus))
        summary = self._summary
        concepts = summary.concepts + summary.deprecated
        return Outcome(
            findings=tuple(findings),
            checked={
                "concepts": concepts,
                "stubs": summary.stubs,
                "records": 0,
                "rules": len(applied),
            },
            not_applicable=tuple(dict.fromkeys(r.group for r in rules if r not in applied)),
            summary=summary,
            fail_on=validation.fail_on,
            rules=tuple(rules),
            language=validation.lang,
        )

    def corrections(self, prefixes: Mapping[str, str]) -> Iterator[Correction]:
        turtle = Turtle({**prefixes, "skos": PREFIXES["skos"]})
        by_subject: dict[str, list[tuple[str, TripleChange]]] = {}
        for rule, change in self._made:
            subject = next(triple[0] for triple in change if triple)
            by_subject.setdefault(subject, []).append((rule, change))
        for subject, changes in by_subject.items():
            label = _label(self.thesaurus.values(subject, SKOS + "prefLabel"))
            for rule, (before, after) in changes:
                yield Correction(
                    rule=rule,
                    fix=REMEDIES[rule][0],
                    focus=subject,
                    label=label,
                    number=None,
                    file=self._file,
                    record=None,
                    before=turtle.statement(*before[1:]) if before else None,
                    after=turtle.statement(*after[1:]) if after else None,
                )


def _label(labels: Sequence[Term]) -> str | None:
    return next((label.text for label in labels if isinstance(label, Literal)), None)


def _in_fixed_order(result: Result) -> tuple[str, str]:
    return str(result.focus), str(result.value)


def _with_steady_blank_nodes(triples: list[Triple]) -> list[Triple]:
    """The parser names them at random."""
    with_blanks = [
        triple
        for triple in triples
        if triple[0][0] == "_"
        or (isinstance(triple[2], str) and triple[2][0] in "_<" and has_blank_node(triple[2]))
    ]
    if not with_blanks:
        return triples
    names = BlankNodeNames(with_blanks)
    return [(names.of(s), p, names.of(o) if isinstance(o, str) else o) for s, p, o in triples]
