"""What one request may ask for. docs/serving.md states these."""

QUERY_BYTES = 100_000
RESULT_BYTES = 50_000_000
WORKER_BYTES = 2 << 30
WORKERS = 8
CHECKS = 2  # at once
BODY_BYTES = 1_000_000
EDITOR_BYTES = 4 * BODY_BYTES  # records as text and as a file, with the refused fixes
BATCH = 100  # reconciliation queries
EXTENDED = 1000  # concepts in one request for data extension
CANDIDATES = 100
TYPED_CHARACTERS = 1000
