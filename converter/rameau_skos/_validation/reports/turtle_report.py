"""A standard sh:ValidationReport."""

from collections.abc import Iterator

from pyoxigraph import Literal

from rameau_skos._rdf.libraries import oxigraph_term
from rameau_skos._rdf.terms import RDF, RS, Term, is_blank
from rameau_skos._shacl.shapes import SH, Shapes
from rameau_skos._validation.findings import Finding
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.reports.wording import Words, field_address, not_checked
from rameau_skos._validation.rules import SEVERITIES, ShapeRule


def render(outcome: Outcome) -> Iterator[str]:
    rules = {rule.id: rule for rule in outcome.rules}
    # In SHACL a result of any severity ends conformance.
    conforms = not outcome.tally and not outcome.summary.damaged
    statements = ["a sh:ValidationReport", f"sh:conforms {str(conforms).lower()}"]
    for problem in outcome.summary.damaged:
        statements.append(f"rdfs:comment {Literal(not_checked(problem))}")
    statements += [f"rdfs:comment {Literal(line)}" for line in Words(outcome).coverage()]
    prefixes = f"@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n@prefix sh: <{SH}> .\n"
    yield f"{prefixes}\n[] " + " ;\n    ".join(statements)
    for finding in outcome.findings:
        body = " ;\n        ".join(_result(finding, rules[finding.rule], outcome.language))
        yield f" ;\n    sh:result [\n        {body}\n    ]"
    yield " .\n"


def _result(finding: Finding, rule: ShapeRule, language: str) -> Iterator[str]:
    result = finding._fault.result
    yield "a sh:ValidationResult"
    yield f"sh:resultSeverity {_severity(finding, rule)}"
    # A nested shape with no name would tell the reader nothing.
    yield f"sh:sourceShape {_term(rule.node if is_blank(result.shape) else result.shape)}"
    yield f"sh:sourceConstraintComponent <{result.component}>"
    # In a catalogue, many records share a fault, whose result has no focus of its own.
    yield f"sh:focusNode {_term(result.focus or finding.focus)}"
    if result.path is not None:
        yield f"sh:resultPath {_path(rule.shapes, result.path)}"
    if result.value is not None:
        yield f"sh:value {_term(result.value)}"
    messages = [(tag, result.fill(template)) for tag, template in result.templates]
    for tag, text in messages or [(language, finding.message)]:
        yield f"sh:resultMessage {Literal(text, language=tag or None)}"
    if finding.heading is not None:
        yield f"rdfs:comment {Literal(f'{field_address(finding)}: {finding.heading}')}"
    yield from (f"<{RS}candidate> {_term(each.uri)}" for each in finding.candidates)


def _severity(finding: Finding, rule: ShapeRule) -> str:
    """Name a severity. A shape's own kind counts as a violation, but keeps its name here."""
    stated = rule.shapes.value(finding._fault.result.shape, SH + "severity")
    is_standard = stated in [SH + severity.title() for severity in SEVERITIES]
    if stated and not is_standard and finding.severity == "violation":
        return _term(stated)
    return f"sh:{finding.severity.title()}"


def _term(node: Term) -> str:
    # A literal typed rdf:langString with no language would make the report unparseable.
    if not isinstance(node, str) and node.datatype == RDF + "langString":
        return str(Literal(node.text))
    return node if isinstance(node, str) and node.startswith("<<") else str(oxigraph_term(node))


def _path(shapes: Shapes, path: Term) -> str:
    if not is_blank(path):
        return _term(path)
    predicates = [predicate for predicate in shapes.properties(path) if predicate.startswith(SH)]
    if predicates and len(shapes.properties(path)) == 1:
        inner = _path(shapes, shapes.values(path, predicates[0])[0])
        return f"[ sh:{predicates[0].removeprefix(SH)} {inner} ]"
    return "( " + " ".join(_path(shapes, member) for member in shapes.members(path)) + " )"
