shard:
  parallel: 3
  before_script: [mcxspec restore --target acme.yaml]
  script: mcxspec run --target acme.yaml --shard $CI_NODE_INDEX/$CI_NODE_TOTAL --out shards/$CI_NODE_INDEX
  allow_failure: {exit_codes: [1, 3]}
  artifacts: {when: always, paths: [shards]}

conformance:
  needs: [shard]
  script: mcxspec merge --waivers waivers.yaml shards/*
  artifacts:
    when: always
    paths: [mcxspec-out]
    reports: {junit: mcxspec-out/junit.xml}
