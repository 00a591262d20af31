version: "2"
run:
  allow-parallel-runners: true
linters:
  default: standard
  enable:
    - depguard
    - errorlint
    - gocritic
    - misspell
    - nolintlint
    - revive
    - unconvert
    - usestdlibvars
    - wastedassign
  settings:
    depguard:
      rules:
        typed:
          files: ["!$test", "!**/examples/**", "!**/internal/bench/compare/**", "!**/internal/value/codec/**"]
          deny:
            - {pkg: reflect, desc: the library is reflection-free}
            - {pkg: unsafe, desc: the library is memory-safe}
        stored:
          files: ["!$test", "!**/solve/live/**", "!**/internal/store/disk/**"]
          deny:
            - {pkg: go.etcd.io/bbolt, desc: only a program that imports live links it}
            - {pkg: github.com/fpop/fpop/internal/store/disk, desc: only a program that imports live links bbolt}
        encoded:
          files: ["!$test", "!**/solve/live/**", "!**/solve/cluster/**", "!**/internal/store/disk/**"]
          deny:
            - {pkg: github.com/fpop/fpop/internal/value/codec, desc: only a program that imports live or cluster uses reflection}
        deterministic:
          files: ["**/solve/cluster/internal/flow/**"]
          deny:
            - {pkg: math/rand, desc: a workflow must do the same on every replay}
            - {pkg: crypto/rand, desc: a workflow must do the same on every replay}
            - {pkg: context, desc: a workflow reaches the world only through activities}
            - {pkg: os, desc: a workflow reaches the world only through activities}
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: error-strings
        - name: indent-error-flow
        - name: var-naming
  exclusions:
    generated: disable
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable: [gofmt]
