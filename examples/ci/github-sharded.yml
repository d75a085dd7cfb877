# .github/workflows/generator.yml: four jobs share the battery, and a fifth judges their results.
name: generator
on: [push, pull_request]

env:
  # Set this repository variable to a wheel, a path or a git+https:// address.
  MIXCRUSH_SOURCE: ${{ vars.MIXCRUSH_SOURCE }}

jobs:
  shard:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - name: Install
        run: pip install "$MIXCRUSH_SOURCE"
      - name: Run
        run: mixcrush run --policy mixcrush.toml --shard ${{ matrix.shard }}/4 --out shards/shard-${{ matrix.shard }}
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: shard-${{ matrix.shard }}
          path: shards/shard-${{ matrix.shard }}

  gate:
    needs: shard
    # A skipped job would count as a success, so it also runs when a shard is lost.
    if: always()
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - name: Install
        run: pip install "$MIXCRUSH_SOURCE"
      - uses: actions/download-artifact@v8
        with:
          path: shards
      - name: Gate
        run: mixcrush gate --from shards/* --policy mixcrush.toml --markdown "$GITHUB_STEP_SUMMARY"
