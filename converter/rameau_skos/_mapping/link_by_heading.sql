-- Finds the targets of the links that have no number. See record_index.py.
CREATE INDEX variant_by_label ON variant (label);
CREATE INDEX link_by_heading ON link (serial) WHERE rank IS NOT NULL;
CREATE INDEX koha_by_number ON koha (number) WHERE rank IS NULL;
CREATE INDEX koha_by_link ON koha (serial, rank);

-- Koha's number outweighs any other, since it names the copy that is in the same catalogue.
UPDATE link SET target = coalesce((
    SELECT iif(count(DISTINCT key) = 1, min(key), NULL) FROM koha AS cited
    JOIN koha AS own ON own.number = cited.number AND own.rank IS NULL
    JOIN record ON record.serial = own.serial
    WHERE cited.serial = link.serial AND cited.rank = link.rank
), target) WHERE rank IS NOT NULL AND serial IN (SELECT serial FROM koha);

-- A link with no number goes to the one record with that heading, in its own file if it can.
UPDATE link SET target = coalesce(
    (SELECT iif(count(*) = 1, min(key), NULL) FROM record
     WHERE label = link.label AND status != 'deleted' AND kind = coalesce(to_kind, kind)
        AND authority_file = (SELECT authority_file FROM record WHERE serial = link.serial)),
    (SELECT iif(count(*) = 1, min(key), NULL) FROM record
     WHERE label = link.label AND status != 'deleted' AND kind = coalesce(to_kind, kind))
) WHERE rank IS NOT NULL AND target IS NULL;

-- If no record has it as a heading, to the one other record that has it as a variant.
UPDATE link SET target = (
    SELECT iif(count(DISTINCT key) = 1, min(key), NULL) FROM variant JOIN record USING (serial)
    WHERE variant.label = link.label AND status != 'deleted' AND serial != link.serial
        AND kind = to_kind
) WHERE rank IS NOT NULL AND target IS NULL
    AND NOT EXISTS (
        SELECT 1 FROM record WHERE label = link.label AND status != 'deleted' AND kind = to_kind
    ) AND to_kind IS NOT NULL;

-- Failing all that, Koha's number names a local record that is not in the input.
UPDATE link SET target = (
    SELECT 'local:' || number FROM koha JOIN record USING (serial)
    WHERE serial = link.serial AND koha.rank = link.rank AND key LIKE 'local:%'
) WHERE rank IS NOT NULL AND target IS NULL AND serial IN (SELECT serial FROM koha);
