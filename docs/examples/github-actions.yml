on: push
jobs:
  shard:
    runs-on: self-hosted
    strategy:
      fail-fast: false
      matrix: {shard: [1, 2, 3]}
    steps:
      - uses: actions/checkout@v4
      - run: mcxspec restore --target acme.yaml
      - run: mcxspec run --target acme.yaml --shard ${{ matrix.shard }}/3 --out out
        continue-on-error: true
      - uses: actions/upload-artifact@v4
        with:
          name: shard-${{ matrix.shard }}
          path: out/report.json
  conformance:
    needs: shard
    if: ${{ !cancelled() }}
    runs-on: self-hosted
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with: {pattern: shard-*, path: shards}
      - run: mcxspec merge --waivers waivers.yaml shards/*
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with: {name: conformance, path: mcxspec-out}
