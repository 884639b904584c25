# Sources refer to each other, so the first three take a folder in `args`, not the staged files.
- id: cspec-check
  name: cspec check
  entry: cspec check
  args: [contracts]
  language: python
  files: \.cspec$
  pass_filenames: false

- id: cspec-test
  name: cspec test
  entry: cspec test
  args: [contracts]
  language: python
  files: \.cspec$
  pass_filenames: false

- id: cspec-compile
  name: cspec compile --check
  entry: cspec compile --check
  args: [contracts, -o, generated]
  language: python
  always_run: true
  pass_filenames: false

- id: cspec-fmt
  name: cspec fmt
  entry: cspec fmt
  language: python
  files: \.cspec$
