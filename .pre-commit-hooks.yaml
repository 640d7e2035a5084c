- id: bibls-check
  name: bibls check
  description: Report faults in BibTeX databases and styles.
  entry: bibls check
  language: golang
  files: '(?i)\.(bib|bst)$'
  # Databases share keys and strings, so one run has to see them all.
  require_serial: true
- id: bibls-fmt
  name: bibls fmt
  description: Format BibTeX databases and styles in place.
  entry: bibls fmt -w
  language: golang
  files: '(?i)\.(bib|bst)$'
