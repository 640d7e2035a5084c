version: "2"
linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - godot
    - intrange
    - lll
    - nakedret
    - nolintlint
    - revive
    - unconvert
    - usetesting
  settings:
    lll:
      line-length: 140
      tab-width: 4
    nakedret:
      max-func-lines: 0
    revive:
      rules:
        - name: bool-literal-in-expr
        - name: indent-error-flow
        - name: max-control-nesting
        - name: package-comments
        - name: receiver-naming
        - name: superfluous-else
  exclusions:
    presets:
      - std-error-handling
    rules:
      # The cases of a table are easier to compare on one line each.
      - path: _test\.go
        linters: [lll]
formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes:
        - bibls
