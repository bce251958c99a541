-- Sources of one family are one vocabulary. See record_index.py.

-- A link to a record that is not in the input leads to its twin in another source, if that is.
UPDATE link SET target = coalesce((
    SELECT iif(count(*) = 1, min(record.key), NULL) FROM alias JOIN record USING (serial)
    WHERE alias.key = link.target AND serial != link.serial AND status = 'live'
), target)
WHERE target IN (SELECT key FROM alias EXCEPT SELECT key FROM record)
    AND relation IN ('broader', 'narrower', 'related');
