-- Finds the targets of the links that have no number. See record_index.py.
CREATE INDEX variant_by_label ON variant (label);
CREATE INDEX link_by_heading ON link (serial) WHERE rank IS NOT NULL;

-- A local number outweighs any other, since it names the copy that is in the same catalogue.
UPDATE link SET target = coalesce((
    SELECT iif(count(*) = 1, min(record.key), NULL) FROM alias JOIN record USING (serial)
    WHERE alias.key = link.alias
), target) WHERE rank IS NOT NULL AND alias IS NOT NULL;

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

-- Failing all that, the local number names a record that is not in the input.
UPDATE link SET target = (
    SELECT substr(key, 1, instr(key, ':')) || substr(link.alias, instr(link.alias, ':') + 1)
    FROM record WHERE serial = link.serial AND (key LIKE 'local:%' OR key LIKE 'draft:%')
) WHERE rank IS NOT NULL AND target IS NULL AND alias IS NOT NULL;
