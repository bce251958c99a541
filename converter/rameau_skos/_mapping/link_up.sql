-- What takes all the records to work out. {stubs} is 1 or 0. See record_index.py.

-- Each link of a record that is still there, with what is known of its two ends.
CREATE VIEW stated AS
SELECT link.rowid AS link, source.serial, source.key AS source, source.converted, source.status,
    source.modified, link.relation, link.target, link.label, link.language, link.tag_kind,
    coalesce(target.status, 'live') AS target_status,
    coalesce(target.converted, 0) AS target_converted,
    link.relation IN ('broader', 'narrower', 'related') AS internal
FROM link JOIN record AS source USING (serial)
LEFT JOIN record AS target ON target.key = link.target;

-- The few links of converted records that do not lead to a live, converted record.
CREATE TABLE no_plain_edge AS SELECT * FROM stated
WHERE converted AND status != 'deleted' AND NOT (target_converted AND target_status = 'live');

CREATE TABLE edge (
    subject TEXT, relation TEXT, object TEXT, PRIMARY KEY (subject, relation, object)
) WITHOUT ROWID;
INSERT OR IGNORE INTO edge
SELECT key, relation, target FROM link JOIN record USING (serial)
WHERE converted AND status = 'live' AND relation IN ('broader', 'narrower', 'related')
    AND link.rowid NOT IN (
        SELECT link FROM no_plain_edge WHERE target IS NULL OR target_status != 'live' OR NOT {stubs}
    );
INSERT OR IGNORE INTO edge
SELECT object, CASE relation
    WHEN 'broader' THEN 'narrower' WHEN 'narrower' THEN 'broader' ELSE relation END, subject
FROM edge;

-- The targets that are not converted, labelled by their own record or by the latest link.
CREATE TABLE outside (
    key TEXT PRIMARY KEY, label TEXT, language TEXT, is_stub INTEGER, cited_by INTEGER, kind TEXT
) WITHOUT ROWID;
INSERT OR IGNORE INTO outside
SELECT target, coalesce(record.label, stated.label), coalesce(record.language, stated.language),
    EXISTS (SELECT 1 FROM edge WHERE subject = target), stated.serial,
    coalesce(record.kind, stated.tag_kind)
FROM no_plain_edge AS stated LEFT JOIN record ON record.key = target
WHERE target IS NOT NULL AND NOT target_converted AND target_status != 'deleted'
    AND ({stubs} OR NOT internal OR stated.status = 'reference' OR target_status = 'reference')
ORDER BY target, stated.label = '', stated.modified DESC, stated.label, source;
