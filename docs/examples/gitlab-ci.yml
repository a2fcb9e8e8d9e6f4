conformance:
  resource_group: mcxspec-lab # two runs would write the same documents
  script:
    - mcxspec restore --target acme/target.yaml
    - mcxspec run --target acme/target.yaml --waivers waivers.yaml
  artifacts:
    when: always
    expose_as: Conformance # a merge request links to these files, summary.md among them
    paths: [mcxspec-out/]
    reports: {junit: mcxspec-out/junit.xml}
