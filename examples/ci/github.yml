# .github/workflows/generator.yml: one job gates the generator.
name: generator
on: [push, pull_request]

jobs:
  gate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      # Set the repository variable MIXCRUSH_SOURCE to a wheel, a path or a git+https:// address.
      - name: Install
        run: pip install "$MIXCRUSH_SOURCE"
        env:
          MIXCRUSH_SOURCE: ${{ vars.MIXCRUSH_SOURCE }}
      - name: Gate
        run: mixcrush gate --policy mixcrush.toml --out results --junit results/junit.xml --markdown "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: results
          path: results
