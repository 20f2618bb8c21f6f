# The whole repository is checked, since a changed definition can break Applications that did not change.
- id: velagate
  name: velagate
  description: Check KubeVela Applications and definitions
  entry: velagate validate .
  language: node
  files: \.(ya?ml|json|cue)$
  pass_filenames: false
