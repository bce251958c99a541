-- What takes all the records to work out. {stubs} is 1 or 0. See record_index.py.
UPDATE record SET status = 'deleted' WHERE serial IN (
    SELECT serial FROM deletion JOIN record USING (key) WHERE deletion.modified >= record.modified
);

CREATE INDEX record_by_label ON record (label) WHERE status != 'deleted';
CREATE INDEX record_by_entry ON record (entry) WHERE entry IS NOT NULL;
CREATE INDEX variant_by_label ON variant (label);
CREATE INDEX link_by_heading ON link (serial) WHERE rank IS NOT NULL;

-- A link with no number goes to the one record with that heading, in its own file if it can.
UPDATE link SET target = coalesce(
    (SELECT iif(count(*) = 1, min(key), NULL) FROM record
     WHERE label = link.label AND status != 'deleted' AND is_place = coalesce(to_place, is_place)
        AND authority_file = (SELECT authority_file FROM record WHERE serial = link.serial)),
    (SELECT iif(count(*) = 1, min(key), NULL) FROM record
     WHERE label = link.label AND status != 'deleted' AND is_place = coalesce(to_place, is_place))
) WHERE rank IS NOT NULL;

-- If no record has it as a heading, to the one other record that has it as a variant.
UPDATE link SET target = (
    SELECT iif(count(DISTINCT key) = 1, min(key), NULL) FROM variant JOIN record USING (serial)
    WHERE variant.label = link.label AND status != 'deleted' AND serial != link.serial
        AND is_place = to_place
) WHERE rank IS NOT NULL
    AND NOT EXISTS (
        SELECT 1 FROM record WHERE label = link.label AND status != 'deleted' AND is_place = to_place
    ) AND to_place IS NOT NULL;

-- Each link of a record that is still there, with what is known of its two ends.
CREATE VIEW stated AS
SELECT source.serial, source.key AS source, source.converted, source.status, source.modified,
    link.relation, link.target, link.label, link.language,
    coalesce(target.status, 'live') AS target_status,
    coalesce(target.converted, 0) AS target_converted,
    link.relation IN ('broader', 'narrower', 'related') AS internal
FROM link JOIN record AS source USING (serial)
LEFT JOIN record AS target ON target.key = link.target;

CREATE TABLE edge (
    subject TEXT, relation TEXT, object TEXT, PRIMARY KEY (subject, relation, object)
) WITHOUT ROWID;
INSERT OR IGNORE INTO edge
WITH kept AS (
    SELECT source, relation, target FROM stated
    WHERE internal AND converted AND status = 'live' AND target IS NOT NULL
        AND target_status = 'live' AND (target_converted OR {stubs})
)
SELECT * FROM kept
UNION ALL
SELECT target, CASE relation
    WHEN 'broader' THEN 'narrower' WHEN 'narrower' THEN 'broader' ELSE relation END, source
FROM kept ORDER BY 1, 2, 3;

-- The targets that are not converted, labelled by their own record or by the latest link.
CREATE TABLE outside (
    key TEXT PRIMARY KEY, label TEXT, language TEXT, is_stub INTEGER, cited_by INTEGER
) WITHOUT ROWID;
INSERT OR IGNORE INTO outside
SELECT target, coalesce(record.label, stated.label), coalesce(record.language, stated.language),
    EXISTS (SELECT 1 FROM edge WHERE subject = target), stated.serial
FROM stated LEFT JOIN record ON record.key = target
WHERE stated.converted AND stated.status != 'deleted' AND target IS NOT NULL
    AND NOT target_converted AND target_status != 'deleted'
    AND ({stubs} OR NOT internal OR stated.status = 'reference' OR target_status = 'reference')
ORDER BY target, stated.label = '', stated.modified DESC, stated.label, source;
