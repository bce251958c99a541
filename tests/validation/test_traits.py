import ast
import re

import pyoxigraph
import pytest

from rameau_skos._shacl.shapes import SH
from rameau_skos._support.resources import PACKAGE, SHAPES
from rameau_skos._validation.export import exported
from rameau_skos._validation.remedies import records, skos
from rameau_skos._validation.rules import builtin_rules, ids_with
from rameau_skos._validation.traits import TOOL, Trait

IDS = {rule.id for rule in builtin_rules()}
GROUPS = {rule.group for rule in builtin_rules()}
WITH_CHOICES = [rule for rule in builtin_rules() if rule.shapes.value(rule.node, TOOL + "choices")]
TABLES_OF_REMEDIES = {PACKAGE / "_validation/remedies" / name for name in ("records.py", "skos.py")}


def ids_in(source):
    return IDS.intersection(re.findall(r"[\w-]+", source))


def groups_tested_in(source):
    """Find a comparison of a rule's group with a name, as in `rule.group == "skos"`."""
    tree = ast.parse(source if "group" in source else "")
    comparisons = (node for node in ast.walk(tree) if isinstance(node, ast.Compare))
    return {
        node.value
        for comparison in comparisons
        if re.search(r"\bgroup\b", ast.unparse(comparison))
        for node in ast.walk(comparison)
        if isinstance(node, ast.Constant) and node.value in GROUPS
    }


def test_only_the_tables_of_remedies_name_a_rule():
    assert ids_in('if rule == "self-link":') == {"self-link"}
    assert groups_tested_in('rule.group in ("skos", "x")') == {"skos"}
    named = {}
    for path in {*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.html")} - TABLES_OF_REMEDIES:
        source = path.read_text("utf-8")
        if found := ids_in(source) | (groups_tested_in(source) if path.suffix == ".py" else set()):
            named[path.name] = found
    assert named == {}


def test_the_tables_of_remedies_name_rules_that_exist():
    assert {*records.REMEDIES, *skos.REMEDIES} <= IDS


@pytest.mark.parametrize("trait", Trait)
def test_a_trait_belongs_to_some_rule(trait):
    assert ids_with(trait)


@pytest.mark.parametrize("path", sorted(SHAPES.glob("*.ttl")), ids=lambda path: path.stem)
def test_an_annotation_is_about_a_rule_or_the_group_of_its_own_file(path):
    """A misspelt id would be passed over without a word."""
    quads = list(pyoxigraph.parse(path=path))
    titled = {quad.subject for quad in quads if quad.predicate.value.endswith("/title")}
    annotated = {quad.subject for quad in quads if quad.predicate.value.startswith(TOOL)}
    assert {node for node in annotated if isinstance(node, pyoxigraph.NamedNode)} <= titled


def test_the_export_has_no_annotation_of_the_tool():
    assert TOOL not in exported(builtin_rules())
    assert "tool:" not in exported(builtin_rules())


@pytest.mark.parametrize("rule", WITH_CHOICES, ids=lambda rule: rule.id)
def test_the_choices_of_a_variable_are_texts_of_the_query(rule):
    shapes = rule.shapes
    query = shapes.value(shapes.value(rule.node, SH + "sparql"), SH + "select").text
    for choices in shapes.values(rule.node, TOOL + "choices"):
        assert f"AS ?{shapes.value(choices, TOOL + 'variable').text})" in query
        for choice in shapes.members(shapes.value(choices, TOOL + "among")):
            assert f'"{choice.text}"' in query
