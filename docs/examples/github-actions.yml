on: push
concurrency: mcxspec-lab # two runs would write the same documents
jobs:
  conformance:
    runs-on: self-hosted
    steps:
      - uses: actions/checkout@v4
      - run: mcxspec restore --target acme/target.yaml
      - run: mcxspec run --target acme/target.yaml --waivers waivers.yaml
      - run: cat mcxspec-out/summary.md >> "$GITHUB_STEP_SUMMARY"
        if: ${{ !cancelled() && hashFiles('mcxspec-out/summary.md') != '' }}
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with: {name: conformance, path: mcxspec-out}
