"""Someone else's SKOS: several languages, positions, a collection and a note that is a node."""

GAUL = """
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix geo: <http://www.w3.org/2003/01/geo/wgs84_pos#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rs: <https://w3id.org/rameau-skos/def#> .
@prefix kind: <https://w3id.org/rameau-skos/kind/> .
@prefix : <https://example.org/v/> .

:gaul a skos:Concept ; skos:prefLabel "Gaule"@fr-FR, "Gaul"@en-GB, "Gallien"@de-DE ;
    skos:altLabel "Gallia"@la ; skos:narrower :bibracte, :namur, :scheldt ;
    skos:scopeNote [ rdf:value "Avant 486."@fr ], <https://example.org/notes/gaul.html> .
:bibracte a skos:Concept ; skos:prefLabel "Bibracte"@fr ; rs:countryCode "FR" ;
    rs:placeKind kind:locality ; geo:lat 46.92 ; geo:long 4.04 .
:namur a skos:Concept ; skos:prefLabel "Namur"@fr ; rs:countryCode "BE" ;
    rs:placeKind kind:locality ; geo:lat 50.47 ; geo:long 4.87 .
:scheldt a skos:Concept ; skos:prefLabel "Escaut"@fr, "Scheldt"@en ; rs:countryCode "BE" ;
    rs:placeKind kind:physical-feature ; geo:lat 51.2 ; geo:long 4.4 .
:towns a skos:OrderedCollection ; skos:prefLabel "Villes"@fr, "Towns"@en ;
    skos:memberList (:namur :bibracte) .
"""
