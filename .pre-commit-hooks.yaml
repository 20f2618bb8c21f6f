# The whole repository is checked, since a changed definition can break Applications that did not change.
- id: velagate
  name: velagate
  description: Check KubeVela Applications and definitions
  entry: velagate validate .
  language: node
  # pre-commit does not count a deleted file as a changed one.
  always_run: true
  pass_filenames: false
