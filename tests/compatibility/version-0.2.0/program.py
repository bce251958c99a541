"""Uses what 0.2.0 added to the API, and prints what it gets."""

import dataclasses
import io
import json
import pickle
from pathlib import Path

import rameau_skos
from rameau_skos import SAMPLE

stages = set()
with rameau_skos.load(SAMPLE, cache=False, progress=lambda stage, *_: stages.add(stage)) as places:
    [lascaux] = places.search("lascaux", limit=1)
    print(len(places), lascaux, lascaux.parts, lascaux.variants, lascaux.broader, sorted(stages))
    rows = places.query(named="ancestors", values={"place": lascaux})
    print(rows.columns, list(rows))
    print(json.dumps(dataclasses.asdict(places.summary)))

person = "001 FRBNF900000016\n100 $a Hugo\n\n001 FRBNF900000023\n167 $a Nancy\n"
summary = rameau_skos.convert(io.StringIO(person)).summary
print(pickle.loads(pickle.dumps(summary)) == summary, json.dumps(dataclasses.asdict(summary)))

for finding in rameau_skos.validate("places.txt", select="links", lang="fr").findings:
    print(finding.rule, finding.message, finding.field, finding.suggestion, finding.fix)

fixed = rameau_skos.fix("places.txt", select="links", output="fixed.txt", changes="changes.csv")
print(fixed, fixed.diff(), [(change.rule, change.before, change.after) for change in fixed.changes])

changes = rameau_skos.diff("release", "fixed.txt", cache=False)
print(bool(changes), dict(changes.counts))

links = rameau_skos.link("books.txt", authorities="authorities.txt", cache=False)
print(dict(links.linked_by), [(each.rule, each.heading) for each in links.report.findings])

Path("table.csv").write_text("lieu;date\nLascaux, Grotte de (Dordogne);1940\n", "utf-8")
table = rameau_skos.reconcile("table.csv", column="lieu", authorities=SAMPLE, cache=False)
print(table.added_columns, dict(table.counts), list(table.rows))

alignment = rameau_skos.align("places.txt", with_="release")
print(alignment.places, [(match.label, match.kind, match.reason) for match in alignment.matches])

[rule] = rameau_skos.rules("link-not-reciprocal")
print(rule.id, rule.group, rule.severity, rule.message, rule.is_on, rule.fix)
