version: "2"

linters:
  enable:
    - absvet
  settings:
    custom:
      absvet:
        type: module
        description: Reports where Go code will panic.
        settings: # any flag of absvet, without the dash
          report: likely

issues:
  # By default golangci-lint hides a second issue on a line, and repeated ones.
  uniq-by-line: false
  max-issues-per-linter: 0
  max-same-issues: 0
