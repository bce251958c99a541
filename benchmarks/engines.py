"""Our engine against pySHACL, on the same shapes and generated records, loading aside.

python benchmarks/engines.py 5000            pySHACL on the same Oxigraph store
python benchmarks/engines.py 300 --rdflib    stock pySHACL on an rdflib graph
"""

import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import pyshacl
import rdflib
from rdflib import SH

import generate
from rameau_skos._inputs import Inputs
from rameau_skos._options import Options
from rameau_skos._validation.dataset import Dataset
from rameau_skos._validation.rules import builtin_rules, exported
from rameau_skos._validation.run import Runner


def main(count: int, on_rdflib: bool) -> None:
    with ExitStack() as cleanup:
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        records = generate.write(count, folder / "places.xml")
        dataset = Dataset(Inputs(records, Options(), cleanup, to="check"), cleanup)
        print(f"{count:,} records, {len(dataset.store):,} triples", flush=True)

        start = time.perf_counter()
        results = Runner(dataset, "auto").run(rule for rule in builtin_rules() if rule.is_on)
        ours = time.perf_counter() - start
        found = {(rule.id, result.focus.value) for rule in results for result in results[rule]}
        print(f"rameau-skos: {ours:.1f} s, {len(found):,} pairs of rule and focus", flush=True)

        shapes = rdflib.Graph().parse(data=exported())
        data = dataset.graph if on_rdflib else dataset.store
        start = time.perf_counter()
        _, report, _ = pyshacl.validate(data, shacl_graph=shapes)
        theirs = time.perf_counter() - start
        expected = {
            (report.value(node, SH.sourceShape).fragment, str(report.value(node, SH.focusNode)))
            for node in report.objects(None, SH.result)
        }
        print(f"pySHACL: {theirs:.1f} s, {len(expected):,} pairs. Ratio: {theirs / ours:.1f}")
        if found != expected:
            sys.exit(f"The engines disagree, for instance on {min(found ^ expected)}")


if __name__ == "__main__":
    main(int(sys.argv[1]), "--rdflib" in sys.argv)
