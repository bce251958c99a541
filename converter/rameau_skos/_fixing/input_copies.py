"""Goes once its callers use `RecordFile`."""

from rameau_skos._marc.carriers.write_back import RecordFile

InputCopy = RecordFile
