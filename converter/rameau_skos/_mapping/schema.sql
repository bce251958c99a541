-- The records as they come in. See record_index.py.

-- status is live, reference or deleted; entry is set for a place with nothing but qualifiers.
CREATE TABLE record (
    serial INTEGER PRIMARY KEY, key TEXT UNIQUE, authority_file TEXT,
    family TEXT, is_guessed INTEGER, kind TEXT,
    converted INTEGER, status TEXT, modified INTEGER, label TEXT, language TEXT, entry TEXT,
    links INTEGER, is_place_itself INTEGER,
    file TEXT, position INTEGER, line INTEGER, offset INTEGER
);
CREATE TABLE body (serial INTEGER PRIMARY KEY, packed BLOB);
-- The record as its carrier gave it, for a finding to show its field.
CREATE TABLE typed (serial INTEGER PRIMARY KEY, packed BLOB);
-- rank is set for a link whose target has to be looked for; to_kind is set
-- where its tag tells the kind of its target.
CREATE TABLE link (
    serial INTEGER, rank INTEGER, to_kind TEXT,
    relation TEXT, target TEXT, label TEXT, language TEXT, tag_kind TEXT, alias TEXT
);
CREATE TABLE variant (serial INTEGER, label TEXT);
-- The other keys by which a link can name a record: local numbers, and those of its twins.
CREATE TABLE alias (serial INTEGER, key TEXT);
-- Records that a match may name. Those of one doubt are alternatives.
CREATE TABLE candidate (serial INTEGER, doubt INTEGER, key TEXT);
CREATE TABLE merger (serial INTEGER, former TEXT, later TEXT);
CREATE TABLE deletion (key TEXT, modified INTEGER, successor TEXT);
