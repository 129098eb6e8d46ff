version: "2"

linters:
  default: standard
  enable: [depguard, errorlint, gocritic, misspell, nilerr, nolintlint, unconvert, unparam]
  settings:
    errcheck:
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        # These return an error that they have already stored, so that a hint can be added.
        - (*ariesdb/internal/query.planner).fail
        - (*ariesdb/internal/fault.Error).WithHint
    gocritic:
      disabled-checks: [appendAssign, argOrder] # both misread buffers that are reused
    # The layers of docs/architecture.md, lowest first. A package may import the
    # project's packages below it and no others. Tests may import any.
    depguard:
      rules:
        page-value-vfs:
          list-mode: lax
          files: ["**/internal/fault/**", "**/internal/textin/**", "**/internal/vfs/**", "**/internal/value/**", "**/internal/stamp/**", "**/internal/page/**", "**/internal/textlog/**", "!$test"]
          allow: [ariesdb/internal/fault, ariesdb/internal/textin, ariesdb/internal/vfs, ariesdb/internal/value,
            ariesdb/internal/stamp, ariesdb/internal/page, ariesdb/internal/textlog]
          deny: [{pkg: ariesdb, desc: imports point down the layers}]
        buffer-aries:
          list-mode: lax
          files: ["**/aries/*.go", "**/internal/buffer/**", "!$test"]
          allow: [ariesdb/internal/fault, ariesdb/internal/textin, ariesdb/internal/vfs, ariesdb/internal/value,
            ariesdb/internal/stamp, ariesdb/internal/page, ariesdb/internal/textlog]
          deny: [{pkg: ariesdb, desc: imports point down the layers}]
        btree-hashtable:
          list-mode: lax
          files: ["**/btree/*.go", "**/hashtable/*.go", "!$test"]
          allow: [ariesdb/internal/fault, ariesdb/internal/textin, ariesdb/internal/vfs, ariesdb/internal/value,
            ariesdb/internal/stamp, ariesdb/internal/page, ariesdb/internal/textlog, ariesdb/aries,
            ariesdb/internal/buffer]
          deny: [{pkg: ariesdb, desc: imports point down the layers}]
        store:
          list-mode: lax
          files: ["**/internal/store/**", "!$test"]
          allow: [ariesdb/internal/fault, ariesdb/internal/textin, ariesdb/internal/vfs, ariesdb/internal/value,
            ariesdb/internal/stamp, ariesdb/internal/page, ariesdb/internal/textlog, ariesdb/aries,
            ariesdb/internal/buffer, ariesdb/btree, ariesdb/hashtable]
          deny: [{pkg: ariesdb, desc: imports point down the layers}]
        mvcc-twophase-lockmgr:
          list-mode: lax
          files: ["**/internal/mvcc/**", "**/internal/twophase/**", "**/lockmgr/*.go", "!$test"]
          allow: [ariesdb/internal/fault, ariesdb/internal/textin, ariesdb/internal/vfs, ariesdb/internal/value,
            ariesdb/internal/stamp, ariesdb/internal/page, ariesdb/internal/textlog, ariesdb/aries,
            ariesdb/internal/buffer, ariesdb/btree, ariesdb/hashtable, ariesdb/internal/store]
          deny: [{pkg: ariesdb, desc: imports point down the layers}]
        txn:
          list-mode: lax
          files: ["**/internal/txn/**", "!$test"]
          allow: [ariesdb/internal/fault, ariesdb/internal/textin, ariesdb/internal/vfs, ariesdb/internal/value,
            ariesdb/internal/stamp, ariesdb/internal/page, ariesdb/internal/textlog, ariesdb/aries,
            ariesdb/internal/buffer, ariesdb/btree, ariesdb/hashtable, ariesdb/internal/store, ariesdb/internal/mvcc,
            ariesdb/internal/twophase, ariesdb/lockmgr]
          deny: [{pkg: ariesdb, desc: imports point down the layers}]
        parser-catalog:
          list-mode: lax
          files: ["**/parser/*.go", "**/internal/catalog/**", "!$test"]
          allow: [ariesdb/internal/fault, ariesdb/internal/textin, ariesdb/internal/vfs, ariesdb/internal/value,
            ariesdb/internal/stamp, ariesdb/internal/page, ariesdb/internal/textlog, ariesdb/aries,
            ariesdb/internal/buffer, ariesdb/btree, ariesdb/hashtable, ariesdb/internal/store, ariesdb/internal/mvcc,
            ariesdb/internal/twophase, ariesdb/lockmgr, ariesdb/internal/txn]
          deny: [{pkg: ariesdb, desc: imports point down the layers}]
        query:
          list-mode: lax
          files: ["**/internal/query/**", "!$test"]
          allow: [ariesdb/internal/fault, ariesdb/internal/textin, ariesdb/internal/vfs, ariesdb/internal/value,
            ariesdb/internal/stamp, ariesdb/internal/page, ariesdb/internal/textlog, ariesdb/aries,
            ariesdb/internal/buffer, ariesdb/btree, ariesdb/hashtable, ariesdb/internal/store, ariesdb/internal/mvcc,
            ariesdb/internal/twophase, ariesdb/lockmgr, ariesdb/internal/txn, ariesdb/parser,
            ariesdb/internal/catalog, ariesdb/internal/query]
          deny: [{pkg: ariesdb, desc: imports point down the layers}]
        session-engine:
          list-mode: lax
          files: ["**/internal/session/**", "**/engine/*.go", "**/internal/render/**", "!$test"]
          allow: [ariesdb/internal/fault, ariesdb/internal/textin, ariesdb/internal/vfs, ariesdb/internal/value,
            ariesdb/internal/stamp, ariesdb/internal/page, ariesdb/internal/textlog, ariesdb/aries,
            ariesdb/internal/buffer, ariesdb/btree, ariesdb/hashtable, ariesdb/internal/store, ariesdb/internal/mvcc,
            ariesdb/internal/twophase, ariesdb/lockmgr, ariesdb/internal/txn, ariesdb/parser,
            ariesdb/internal/catalog, ariesdb/internal/query, ariesdb/internal/session, ariesdb/engine,
            ariesdb/internal/render]
          deny: [{pkg: ariesdb, desc: imports point down the layers}]
        tools:
          list-mode: lax
          files: ["**/internal/**", "!**/internal/cli/**", "!**/internal/bench/**", "!$test"]
          deny:
            - {pkg: ariesdb/repl, desc: imports point down the layers}
            - {pkg: ariesdb/internal/cli, desc: imports point down the layers}
  exclusions:
    presets: [std-error-handling]
    rules:
      - {path: _test\.go, linters: [misspell, unparam]} # tests hold typing mistakes on purpose
      - {path: example_test\.go, source: defer .*Rollback}

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
