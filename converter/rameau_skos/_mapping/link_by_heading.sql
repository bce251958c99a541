-- Finds the targets of the links that have no number. See record_index.py.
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
