-- The tables of the index, beside that of blocks. See index_builder.py.
CREATE TABLE facts (packed BLOB);

-- head is set for a subdivided heading.
CREATE TABLE concept (
    uri TEXT, short_name TEXT, state TEXT, kind TEXT, head TEXT,
    filing_key TEXT, successions INTEGER, packed BLOB
);
-- The live concepts from A to Z. One with a single label has one row, whose language is ''.
CREATE TABLE filing (letter TEXT, key TEXT, uri TEXT, language TEXT);
CREATE TABLE member (collection TEXT, uri TEXT);
-- The live concepts that have coordinates.
CREATE TABLE located (uri TEXT, latitude REAL, longitude REAL);
CREATE TABLE broader (lower TEXT, upper TEXT);
-- The nearest places that a place lies in, and the countries of the live concepts.
CREATE TABLE within (lower TEXT, upper TEXT, is_stated INTEGER);
CREATE TABLE country (uri TEXT, code TEXT, is_stated INTEGER);
-- For each concept of the hierarchy, its next step on the shortest way up, or NULL for a top.
CREATE TABLE way_up (uri TEXT PRIMARY KEY, upper TEXT) WITHOUT ROWID;

-- role is own, match (an exact one), former, or cited (by the record, with no proof of a match).
CREATE TABLE number (number TEXT, role TEXT, uri TEXT);

-- Headings, variants, and the equivalents in other files, which are only searched. Their rowids
-- are the order of search results, and those of search.
CREATE TABLE form (
    uri TEXT, text TEXT, is_heading INTEGER, key TEXT, name TEXT, is_subdivided INTEGER,
    is_searched INTEGER, is_equivalent INTEGER, weight INTEGER
);
CREATE TEMP TABLE unsorted_form AS SELECT * FROM form;
-- Keys are folded already, so the tokenizer only has to cut them at spaces.
CREATE VIRTUAL TABLE search USING fts5(key, content = '', tokenize = 'ascii', columnsize = 0);

-- The match key of each live place's subdivision form: its name, after any larger place.
CREATE TABLE subdivision_form (key TEXT, uri TEXT);

-- The words of search, with spaces between them. See matching/spellings.py for the groups.
CREATE TABLE word_group (name TEXT PRIMARY KEY, words TEXT);
