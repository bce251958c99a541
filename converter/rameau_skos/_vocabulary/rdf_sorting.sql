-- Gives each helper node to the subject that it hangs from. See rdf_sorting.py.
-- One that several subjects point to, or that is in a ring, stays a subject of its own.
CREATE TABLE helper (node TEXT PRIMARY KEY, parent TEXT) WITHOUT ROWID;
INSERT INTO helper
SELECT object, min(subject) FROM pointer
WHERE object NOT IN (SELECT subject FROM implied)
    AND object NOT IN (SELECT subject FROM typed WHERE top != 'Label')
GROUP BY object HAVING min(subject) = max(subject);
CREATE INDEX helper_by_parent ON helper (parent);

CREATE TABLE owned (node TEXT PRIMARY KEY, owner TEXT) WITHOUT ROWID;
INSERT INTO owned
WITH RECURSIVE found(node, owner) AS (
    SELECT node, parent FROM helper WHERE parent NOT IN (SELECT node FROM helper)
    UNION ALL SELECT helper.node, owner FROM helper JOIN found ON parent = found.node
)
SELECT * FROM found;
