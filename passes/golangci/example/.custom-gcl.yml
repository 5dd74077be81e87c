# "golangci-lint custom" reads this file and builds ./custom-gcl.
version: v2.15.0
plugins:
  - module: github.com/absvet/absvet
    import: github.com/absvet/absvet/passes/golangci
    path: ../absvet # your checkout of absvet
