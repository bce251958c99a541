-- What takes all the concepts to work out. See index_builder.py.
CREATE UNIQUE INDEX concept_by_uri ON concept (uri);
CREATE INDEX concept_by_short_name ON concept (short_name COLLATE NOCASE);
CREATE INDEX concept_by_state ON concept (state, kind);
CREATE INDEX concept_by_head ON concept (head) WHERE head IS NOT NULL;
CREATE INDEX filing_by_letter ON filing (letter, key, uri, language);
CREATE INDEX member_by_uri ON member (uri);

DELETE FROM broader WHERE upper NOT IN (SELECT uri FROM concept);
CREATE INDEX broader_by_lower ON broader (lower);
CREATE INDEX broader_by_upper ON broader (upper);

CREATE UNIQUE INDEX within_by_lower ON within (lower, upper);
CREATE INDEX within_by_upper ON within (upper, lower);
CREATE INDEX country_by_code ON country (code, uri);

CREATE INDEX number_by_number ON number (number);
CREATE INDEX subdivision_form_by_key ON subdivision_form (key);

INSERT INTO form SELECT * FROM unsorted_form ORDER BY weight, uri, text;
DROP TABLE unsorted_form;
CREATE INDEX form_by_key ON form (key);
CREATE INDEX form_by_name ON form (name);
-- The concepts that have the same heading as another.
CREATE TABLE homonym AS SELECT uri FROM form WHERE is_heading AND is_searched AND text IN (
    SELECT text FROM form WHERE is_heading AND is_searched GROUP BY text HAVING count(*) > 1
);
INSERT INTO search (rowid, key) SELECT rowid, key FROM form WHERE is_searched;

CREATE VIRTUAL TABLE temp.searched_term USING fts5vocab(main, search, row);
CREATE TEMP TABLE word AS SELECT term FROM searched_term WHERE term >= 'a';
INSERT INTO word_group SELECT substr(term, 1, 2) || '-', group_concat(term, ' ') FROM word GROUP BY 1;
INSERT INTO word_group SELECT '-' || substr(term, -2), group_concat(term, ' ') FROM word GROUP BY 1;
INSERT INTO word_group SELECT 'short', group_concat(term, ' ') FROM word WHERE length(term) <= 4 GROUP BY 1;
DROP TABLE word;
DROP TABLE searched_term;
