"""Uses every public name. CI gives it to strict mypy beside the installed wheel, and runs it."""

import io
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any, assert_type

import pyoxigraph
import rdflib
from starlette.applications import Starlette

import rameau_skos as rs


def show(stage: str, done: int, total: int | None) -> None:
    stages.add(stage)


def read(places: rs.Vocabulary) -> None:
    assert_type(places.summary, rs.Summary)
    assert_type(places.summary.damaged, tuple[rs.Problem, ...])
    assert_type(places.get("none"), rs.Concept | None)
    assert_type(places.search("metz", limit=1), list[rs.Concept])
    concept = assert_type(places["11934267"], rs.Concept)
    assert_type([concept.uri, concept.label, *concept.variants], list[str])
    assert_type(concept.broader + concept.related + concept.descendants(), list[rs.Concept])
    assert_type(concept.parts, list[rs.Part])
    assert_type(concept.periods, list[rs.Period])
    assert_type(concept.matches, list[rs.Match])
    assert_type([each.is_stub for each in places], list[bool])
    rows = assert_type(places.query(named="ancestors", values={"place": concept}), rs.Rows)
    assert_type(rows[0], dict[str, Any])
    assert_type(places.graph(), rdflib.Graph)
    assert_type(next(places.triples()), pyoxigraph.Triple)


def check(places: rs.Vocabulary) -> None:
    with rs.using_language("fr"):
        report = assert_type(rs.validate(places, ignore="source-missing", lang="fr"), rs.Report)
    assert_type(report.findings, tuple[rs.Finding, ...])
    assert_type(report.findings[0].field, rs.Field | None)
    report.write(io.BytesIO(), "json")
    assert_type(rs.validate(places.graph()).passed, bool)
    fixed = assert_type(rs.fix(rs.SAMPLE, output=io.BytesIO(), unsafe=True), rs.Fixed)
    assert_type(fixed.changes, tuple[rs.Correction, ...])
    assert_type(rs.fix(rs.SAMPLE, findings=fixed.report.findings).withheld, tuple[rs.Withheld, ...])
    assert_type(rs.rules("skos"), list[rs.Rule])


def align(places: rs.Vocabulary) -> None:
    alignment = assert_type(rs.align(places, with_=rs.SAMPLE, output=io.BytesIO()), rs.Alignment)
    assert_type([*alignment.matches, *alignment.candidates], list[rs.Proposal])
    places.write(io.BytesIO(), "geojson")


def release(places: rs.Vocabulary) -> rs.Release:
    made = rs.publish(places, output=Path("typed"), retrieved=date(2026, 1, 1), progress=show)
    assert_type(made.changes, rs.Changes | None)
    assert_type(rs.diff(made, rs.SAMPLE, cache=False).counts, Mapping[str, int])
    assert_type(rs.query(made, "ASK {}", cache=False), rs.Rows)
    catalogue = rs.SAMPLE.with_name("catalogue.txt")
    assert_type(rs.link(catalogue, authorities=made, cache=False), rs.Links)
    links = rs.link(catalogue, authorities=made, write_decisions="decisions.csv", cache=False)
    assert_type(links.report.findings[0].candidates, tuple[rs.Candidate, ...])
    reconciled = rs.reconcile("decisions.csv", column="heading", authorities=made, cache=False)
    assert_type(reconciled, rs.Reconciled)
    Starlette().mount("/places", rs.create_app(made, cache=False))
    return made


def exchange(made: rs.Release, endpoint: str) -> None:
    """Only type-checked, since it needs servers."""
    try:
        assert_type(rs.harvest(["11934267"], output="records", endpoint=endpoint), rs.Harvested)
        assert_type(rs.push(made, endpoint=endpoint, graph="urn:places"), rs.Pushed)
    except (rs.InputError, rs.UsageError, rs.RefusedError, rs.RemoteError) as error:
        errors.append(error)


def mistakes(places: rs.Vocabulary) -> None:
    """Only type-checked. Strict mypy fails on an `ignore` that it did not need."""
    rs.convert(rs.SAMPLE, profile="none")  # type: ignore[arg-type]
    rs.load(rs.SAMPLE, topic=True)  # type: ignore[call-arg]
    rs.open(places)  # type: ignore[attr-defined]


stages: set[str] = set()
errors: list[rs.RameauSkosError | rs.DamageWarning] = []

if __name__ == "__main__":
    rs.convert(rs.SAMPLE, output="typed.ttl", profile="skos", jobs=2).close()
    with rs.load([rs.SAMPLE], topics=True, cache=False) as vocabulary:
        read(vocabulary)
        check(vocabulary)
        align(vocabulary)
        print(release(vocabulary).version, sorted(stages))
