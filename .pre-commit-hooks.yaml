- id: absvet
  name: absvet
  description: Report where Go code will panic, in the packages of the changed files.
  entry: absvet files
  language: golang
  types: [go]
  require_serial: true # the go command already uses every core
