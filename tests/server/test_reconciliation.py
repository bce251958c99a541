import json

import jsonschema
import pytest
import referencing
from referencing.jsonschema import DRAFT7

from helpers import uri
from served import HOSTILE, name


def reconcile(site, text, within=None, **more):
    properties = {"properties": [{"pid": "containedInPlace", "v": within}]} if within else {}
    queries = json.dumps({"q0": {"query": text, **properties, **more}})
    return site.post("reconcile", {"queries": queries}).json()["q0"]["result"]


def extend(site, ids, *names):
    request = {"ids": ids, "properties": [{"id": key} for key in names]}
    return site.get("reconcile", extend=json.dumps(request)).json()


@pytest.mark.parametrize(
    ("text", "within", "first", "is_certain"),
    [
        ("vallee de la sarre", None, "Sarre, Vallée de la", True),
        ("Girone", "Espagne", "Gérone (Espagne)", False),
        ("Girona", None, "Gérone (Espagne)", False),
        ("Girona", "Espagne", "Gérone (Espagne)", True),
        ("Château de Vaux-le-Vicomte", None, "Vaux-le-Vicomte, Château de (Seine-et-Marne)", False),
        ("lascaux dordogne", None, "Lascaux, Grotte de (Dordogne)", False),
        ("VIENNE (ISERE)", None, "Vienne (Isère)", True),
        ("Vienne (Isère)", "France", "Vienne (Isère)", True),
        ("Vienne (Isère)", "Autriche", "Vienne (Isère)", False),
        ("Vienne", None, "Vienne (Isère)", False),
        ("Vienne", "Autriche", "Vienne (Autriche)", True),
        ("Vienne", ["France", "Isère"], "Vienne (Isère)", True),
        ("Vienne", "France", "Vienne (Isère)", False),
        ("Vienne", {"id": "Q12559", "name": "Isère"}, "Vienne (Isère)", True),
        ("Vienne", 38, "Vienne (Isère)", True),
        ("Paris", "Texas", "Paris (Tex.)", True),
        ("Paris", {"id": name(1), "name": "France"}, "Paris (France)", True),
        ("FRBNF119342677", None, "Lascaux, Grotte de (Dordogne)", True),
        ("119342677", None, "Lascaux, Grotte de (Dordogne)", False),
        ("27244520", None, "Lutetia", True),
    ],
)
def test_the_first_candidate_and_its_certainty(site, text, within, first, is_certain):
    results = reconcile(site, text, within)
    assert (results[0]["name"], results[0]["match"]) == (first, is_certain)
    assert not any(result["match"] for result in results[1:])


def test_an_overlong_cell_costs_only_its_own_answer(site):
    within = [{"pid": "location", "v": "x" * 2000}]
    cells = [{"query": "Rome " * 300}, {"query": "Rome"}, {"query": "Rome", "properties": within}]
    answer = site.post("reconcile", {"queries": json.dumps(dict(enumerate(cells)))}).json()
    assert [bool(each["result"]) for each in answer.values()] == [False, True, True]


def test_stubs_are_not_offered_and_limits_hold(site):
    assert reconcile(site, "Vallées") == reconcile(site, "90000098") == []
    assert len(reconcile(site, "Zut", limit=3)) == 3
    batch = {str(n): {"query": "a"} for n in range(101)}
    assert site.post("reconcile", {"queries": json.dumps(batch)}).status_code == 413


@pytest.mark.parametrize(
    "queries",
    [
        *("{", "[]", '{"q": 1}', '{"q": {"query": 1}}', '{"q": {"query": "a", "limit": "b"}}'),
        *('{"q": {"properties": [1]}}', '{"q": {"limit": NaN}}', '{"\\ud800": {}}', "[" * 5000),
    ],
    ids=lambda text: text[:30],
)
def test_a_malformed_batch_is_a_400(site, queries):
    response = site.post("reconcile", {"queries": queries})
    assert (response.status_code, response.json()["status"]) == (400, "error")


def test_the_manifest_leads_to_every_service(site):
    manifest = site.get("reconcile").json()

    def follow(address, **parameters):
        return site.get(address.removeprefix(site.url), **parameters)

    def suggested(kind, prefix):
        found = follow("".join(manifest["suggest"][kind].values()), prefix=prefix).json()
        return [item["id"] for item in found["result"]]

    assert suggested("entity", "quebec prov") == [name(7)]
    assert (suggested("type", "pl"), suggested("property", "contain")) == (
        ["Place"],
        ["containedInPlace"],
    )
    assert "Québec" in follow(manifest["view"]["url"].replace("{{id}}", name(7))).text
    preview = follow(manifest["preview"]["url"].replace("{{id}}", name(33))).text
    assert ("Piège" in preview, HOSTILE in preview) == (True, False)
    proposed = follow("".join(manifest["extend"]["propose_properties"].values())).json()
    rows = extend(site, [name(34), "unknown"], *(p["id"] for p in proposed["properties"]))["rows"]
    assert [rows[name(34)][key] for key in ("uri", "lat", "broader")] == [
        [{"str": str(uri(34))}],
        [{"float": 50.5}],
        [{"id": name(35), "name": "Zone"}],
    ]
    assert rows["unknown"]["uri"] == []


def test_the_answers_fit_the_schemas(site, corpus):
    files = (corpus / "reconciliation-0.2").glob("*.json")
    schemas = {path.stem: json.loads(path.read_bytes()) for path in files}
    registry = referencing.Registry().with_resource(
        schemas["type"]["$id"], DRAFT7.create_resource(schemas["type"])
    )
    every = [p["id"] for p in site.get("reconcile/properties").json()["properties"]]
    for schema, answer in {
        "manifest": site.get("reconcile").json(),
        "reconciliation-result-batch": {"q0": {"result": reconcile(site, "Vienne")}},
        "suggest-entities-response": site.get("reconcile/suggest/entity", prefix="v").json(),
        "data-extension-response": extend(site, [name(34), name(36), "cb119342678"], *every),
    }.items():
        validator = jsonschema.Draft7Validator(schemas[schema], registry=registry)
        assert list(validator.iter_errors(answer)) == []
