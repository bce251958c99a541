- id: rameau-skos-validate
  name: rameau-skos validate
  description: Check authority records or SKOS. Name the files or the folders in args.
  language: python
  entry: rameau-skos validate
  # Records link to each other, so a change in one file, or its removal, can break another.
  # All are therefore checked together, and not only those that are staged.
  pass_filenames: false
  always_run: true
