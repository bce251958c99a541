"""pyshifty, an independent SHACL engine, on the shapes as `rules --export` writes them."""

from functools import cache

import pyoxigraph
import shifty
from rdflib import SH

from rameau_skos._rdf.libraries import from_rdflib_term
from rameau_skos._validation.export import exported
from rameau_skos._validation.rules import builtin_rules, choose


@cache
def _shapes(select):
    """The export, with the targets of these rules alone, and none of them turned off."""
    text = exported(builtin_rules()).replace("sh:deactivated true ;", "")
    store = pyoxigraph.Store()
    store.load(text, pyoxigraph.RdfFormat.TURTLE)
    rules = choose(builtin_rules(), select, ())
    waiting = [pyoxigraph.NamedNode(rule.node) for rule in rules]
    waiting += [
        quad.subject for node in waiting for quad in store.quads_for_pattern(None, None, node)
    ]
    quads = {}
    for node in waiting:
        if node not in quads and not isinstance(node, pyoxigraph.Literal):
            quads[node] = list(store.quads_for_pattern(node, None, None))
            waiting += [quad.object for quad in quads[node]]
    return "".join(f"{quad.triple} .\n" for found in quads.values() for quad in found)


def in_pyshifty(turtle, select=()):
    _, report, _ = shifty.validate(
        turtle.encode(), _shapes(tuple(select)).encode(), graph_mode="data", infer=False
    )
    return {
        _row(
            report.value(result, SH.sourceShape).fragment,
            from_rdflib_term(report.value(result, SH.focusNode)),
            None if (value := report.value(result, SH.value)) is None else from_rdflib_term(value),
        )
        for result in report.objects(None, SH.result)
    }


def results_of(report):
    return {_row(f.rule, f._fault.result.focus, f._fault.result.value) for f in report.findings}


def _row(rule, focus, value):
    """Each parser names blank nodes anew, and engines differ on a value that is the focus."""
    # Our reports add the labels at fault to this one, for which SHACL gives no value.
    value = None if value == focus or rule == "pref-label-repeated" else value
    return rule, *("_:" if str(term).startswith("_:") else term for term in (focus, value))
