"""Uses what 0.3.0 added to the API, and prints what it gets."""

import io
from datetime import date

import rameau_skos

insee = {"tag": "950", "subfield": "a", "property": "https://example.org/def#insee", "public": True}
with rameau_skos.convert("places.txt", topics=True, source="rameau", fields=[insee]) as places:
    for each in places:
        print(each.labels, each.kind, each.notes, each.notations, each.country, each.position)
        print([place.label for place in each.within], each.countries)
    print(
        list(places.query(f"SELECT ?code {{ ?place <{insee['property']}> ?code }} ORDER BY ?code"))
    )

findings = rameau_skos.validate("places.txt", select="links").findings
output = io.BytesIO()
fixed = rameau_skos.fix("places.txt", findings=findings, set_date=date(2026, 12, 1), output=output)
print([change.after for change in fixed.changes], fixed.withheld, output.getvalue().splitlines()[1])

links = rameau_skos.link(
    "books.txt", authorities="authorities.txt", decisions="decisions.xlsx", topics=True, cache=False
)
print(dict(links.linked_by), len(rameau_skos.query(links, "ASK { ?s ?p ?o }", cache=False)))

release = rameau_skos.publish("places.txt", output="small", formats=["nt.gz"], fail_on="never")
print(release.manifest["format_version"], release.manifest["counts"]["concepts"])
