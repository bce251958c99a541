-- Once every record is in, and before they are linked. See record_index.py.
UPDATE record SET status = 'deleted' WHERE serial IN (
    SELECT serial FROM deletion JOIN record USING (key) WHERE deletion.modified >= record.modified
);

CREATE INDEX record_by_label ON record (label) WHERE status != 'deleted';
CREATE INDEX record_by_entry ON record (entry) WHERE entry IS NOT NULL;
CREATE INDEX alias_by_key ON alias (key);
