-- What a graph implies, from the table of facts that skos_reader.py fills.
-- A predicate there is a local name. Objects that are literals are blobs.
CREATE INDEX fact_by_predicate ON fact (predicate, subject);

CREATE TABLE kind (class TEXT PRIMARY KEY, top TEXT) WITHOUT ROWID;
INSERT OR IGNORE INTO kind
WITH RECURSIVE
    under(class, superclass) AS (
        SELECT subject, object FROM fact WHERE predicate IN ('subClassOf', 'equivalentClass')
        UNION SELECT object, subject FROM fact WHERE predicate = 'equivalentClass'
    ),
    found(class, top) AS (
        SELECT class, top FROM top_class
        UNION SELECT under.class, top FROM under JOIN found ON superclass = found.class
    )
SELECT * FROM found ORDER BY top;

CREATE TABLE typed (subject TEXT, top TEXT, PRIMARY KEY (subject, top)) WITHOUT ROWID;
INSERT OR IGNORE INTO typed
SELECT subject, top FROM fact JOIN kind ON object = class WHERE predicate = 'type';

CREATE TABLE scheme (subject TEXT PRIMARY KEY) WITHOUT ROWID;
INSERT OR IGNORE INTO scheme
SELECT subject FROM typed WHERE top = 'ConceptScheme'
UNION ALL SELECT subject FROM fact WHERE predicate = 'hasTopConcept'
UNION ALL SELECT object FROM fact WHERE predicate IN ('inScheme', 'topConceptOf');

-- Some publishers do not type their concepts. A bare target of a link is not one.
CREATE TABLE concept (subject TEXT PRIMARY KEY, is_typed INTEGER) WITHOUT ROWID;
INSERT INTO concept SELECT subject, 1 FROM typed WHERE top = 'Concept';
INSERT OR IGNORE INTO concept
SELECT subject, 0 FROM fact AS this
WHERE predicate IN (
        'broader', 'narrower', 'related', 'topConceptOf', 'inScheme', 'exactMatch',
        'prefLabel', 'altLabel', 'hiddenLabel', 'xl:prefLabel', 'xl:altLabel', 'xl:hiddenLabel'
    )
    AND subject NOT IN (SELECT subject FROM typed)
    AND subject NOT IN scheme
    AND subject NOT IN (SELECT subject FROM fact WHERE predicate IN ('member', 'literalForm'))
    -- What has a type of its own, such as a publisher with a label, needs a concept's links.
    AND (
        predicate IN ('broader', 'narrower', 'related', 'topConceptOf', 'inScheme')
        OR NOT EXISTS (SELECT 1 FROM fact WHERE predicate = 'type' AND subject = this.subject)
    );

CREATE TABLE implied (subject TEXT, is_inferred INTEGER, predicate TEXT, object);

INSERT INTO implied
SELECT subject, NOT is_typed, 'type', (SELECT class FROM top_class WHERE top = 'Concept')
FROM concept;

INSERT INTO implied
SELECT label.subject, 0, substr(label.predicate, 4), form.object
FROM fact AS label JOIN fact AS form ON form.predicate = 'literalForm' AND form.subject = label.object
WHERE label.predicate IN ('xl:prefLabel', 'xl:altLabel', 'xl:hiddenLabel');

-- A note can be a resource, with its text as rdf:value (SKOS Primer, 4.2).
INSERT INTO implied
SELECT note.subject, 1, note.predicate, text.object
FROM fact AS note JOIN fact AS text ON text.predicate = 'value' AND text.subject = note.object
WHERE note.predicate GLOB 'note:*';

INSERT INTO implied
SELECT subject, 0, predicate, object FROM fact WHERE predicate IN ('deprecated', 'stub');

-- data.bnf.fr has no skos:inScheme, and does not describe its schemes.
INSERT INTO implied
SELECT subject, 0, 'inScheme', object FROM fact AS this JOIN concept USING (subject)
WHERE predicate = 'isPartOf'
    AND (object IN scheme OR object LIKE 'http%://data.bnf.fr/vocabulary/scheme/%')
    AND NOT EXISTS (
        SELECT 1 FROM fact WHERE predicate IN ('inScheme', 'topConceptOf') AND subject = this.subject
    );

WITH inverse(predicate, opposite) AS (
    VALUES ('broader', 'narrower'), ('narrower', 'broader'), ('related', 'related'),
        ('hasTopConcept', 'topConceptOf'), ('topConceptOf', 'hasTopConcept'),
        ('hasTopConcept', 'inScheme')
)
INSERT INTO implied SELECT object, 1, opposite, subject FROM inverse JOIN fact USING (predicate);

INSERT INTO implied SELECT subject, 1, 'inScheme', object FROM fact WHERE predicate = 'topConceptOf';

CREATE INDEX implied_by_subject ON implied (subject);
