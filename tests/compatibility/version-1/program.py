"""Uses all of the API as it was first released, and prints what it gets."""

import io
import warnings
from pathlib import Path

import rameau_skos
from rameau_skos import Finding, Problem, Report, Summary, Vocabulary

with rameau_skos.convert("places.txt", profile="skos", stubs=False, title="Lieux") as vocabulary:
    assert isinstance(vocabulary, Vocabulary)
    assert isinstance(vocabulary.summary, Summary)
    stream = io.BytesIO()
    vocabulary.write(stream, syntax="nt")
    vocabulary.write(destination=Path("out.ttl"))
    print(stream.getvalue().decode(), len(vocabulary.graph()), len(list(vocabulary.triples())))
    print(vocabulary.summary.as_dict())

with warnings.catch_warnings(record=True, action="always") as caught:
    damaged = io.BytesIO(Path("places.txt").read_bytes() + b"001 FRBNF900000070\n1 67 $a A\n")
    vocabulary = rameau_skos.convert(sources=[damaged], carrier="text", dialect="intermarc")
[problem] = vocabulary.summary.damaged
assert isinstance(problem, Problem)
print(problem.record, problem.line, [warning.category.__name__ for warning in caught])
vocabulary.close()

report = rameau_skos.validate(
    "places.txt",
    select=["domain-missing", "source-missing"],
    ignore="source-missing",
    severity={"domain-missing": "warning"},
    fail_on="warning",
    engine="auto",
    lang="fr",
    topics=False,
    uri_template=None,
    encoding="utf-8",
)
assert isinstance(report, Report)
print(report.passed, report.conforms, dict(report.checked), report.fail_on, report.summary.read)
for finding in report.findings:
    assert isinstance(finding, Finding)
    print(finding.rule, finding.severity, finding.focus, finding.label, finding.number)
    print(finding.value, finding.value_label, finding.file, finding.record, finding.line)
report.write("report.csv")
report.write(io.BytesIO(), format="json")
report.write_baseline("accepted.json")
again = rameau_skos.validate("places.txt", select="domain-missing", baseline="accepted.json")
print(len(again.findings), len(again.accepted), sorted(report.as_dict()))

for wrong in ({"sources": "absent"}, {"sources": rameau_skos.SAMPLE, "profile": "none"}):
    try:
        rameau_skos.convert(**wrong)
    except rameau_skos.RameauSkosError as error:
        print(isinstance(error, rameau_skos.InputError), isinstance(error, rameau_skos.UsageError))
