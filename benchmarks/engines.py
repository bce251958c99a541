"""Our engine against pySHACL, on the same shapes and records, loading aside. See speed.py."""

import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pyshacl
import rdflib
from rameau_skos._mapping.inputs import Inputs
from rameau_skos._validation.dataset import Dataset
from rdflib import SH

from rameau_skos._mapping.options import Options
from rameau_skos._validation.rules import builtin_rules, exported
from rameau_skos._validation.validator import Runner


def compare(records: Path, *, on_rdflib: bool) -> str:
    with ExitStack() as cleanup:
        dataset = Dataset(Inputs(records, Options(), cleanup, to="check"), cleanup)
        rules = [rule for rule in builtin_rules() if rule.is_on]
        start = time.perf_counter()
        results = Runner(dataset, "auto").run(rules)
        ours = time.perf_counter() - start
        found = {(rule.id, result.focus.value) for rule in results for result in results[rule]}

        shapes = rdflib.Graph().parse(data=exported())
        data = dataset.graph if on_rdflib else dataset.store
        start = time.perf_counter()
        _, report, _ = pyshacl.validate(data, shacl_graph=shapes)
        theirs = time.perf_counter() - start
        expected = {
            (report.value(node, SH.sourceShape).fragment, str(report.value(node, SH.focusNode)))
            for node in report.objects(None, SH.result)
        }
        if found != expected:
            sys.exit(f"The engines disagree, for instance on {min(found ^ expected)}")
        return (
            f"{len(dataset.store):,} triples, and the same {len(found):,} findings: {ours:.2f} s. "
            f"pySHACL: {theirs:.1f} s. {theirs / ours:.0f} times as fast"
        )
