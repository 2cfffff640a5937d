# Checks a database at each push, and publishes it on GitHub Pages if it passes.
# For a pull request, the run's summary shows the difference that it makes.
#
# 1. Copy this file to .github/workflows/ in the repository that holds your data.
# 2. Fill in the settings under `env`.
# 3. In the repository's Settings > Pages, choose "GitHub Actions" as the source.
name: Validate and publish

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

env:
  LCIGRAPH: https://example.org/lcigraph.git # where you cloned it from; @COMMIT after it pins it
  DATA: data # a folder or a zip in your repository
  COLLECTION: my-database # part of every address, so choose it once
  TITLE: My database
  PUBLISHER: My organisation
  LICENCE: https://creativecommons.org/licenses/by/4.0/
  # To let only new findings stop the run, commit the report that
  # `lcigraph validate data -o baseline.json` writes, and name it here.
  BASELINE: ""
  # To see whose life cycle results a pull request moves, name an LCIA method. If the data does
  # not hold it, name its file or folder too.
  METHOD: ""
  METHOD_FILE: ""

permissions:
  contents: read

jobs:
  validate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: pip install "git+$LCIGRAPH"
      - run: lcigraph validate "$DATA" ${BASELINE:+--baseline "$BASELINE"}

  diff:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    steps:
      # This is the pull request merged into its base, so the commit before it is the base.
      - uses: actions/checkout@v4
        with:
          fetch-depth: 2
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: pip install "git+$LCIGRAPH"
      - id: before
        run: |
          git worktree add --detach ../before HEAD^
          if [ -e "../before/$DATA" ]; then echo "has_data=true" >> "$GITHUB_OUTPUT"; fi
      - if: steps.before.outputs.has_data
        run: >
          lcigraph diff "../before/$DATA" "$DATA" ${METHOD:+--method "$METHOD"}
          ${METHOD_FILE:+--reference "$METHOD_FILE"} --format markdown >> "$GITHUB_STEP_SUMMARY"

  publish:
    if: github.event_name != 'pull_request'
    needs: validate
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      contents: read
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: pip install "git+$LCIGRAPH"
      - id: pages
        uses: actions/configure-pages@v5
      - env:
          BASE: ${{ steps.pages.outputs.base_url }}
        run: >
          lcigraph publish "$DATA" --lean --base "$BASE/" -o "$RUNNER_TEMP/site"
          --collection "$COLLECTION" --title "$TITLE" --publisher "$PUBLISHER" --license "$LICENCE"
          --without-personal-data
      - uses: actions/upload-pages-artifact@v3
        with:
          path: ${{ runner.temp }}/site
      - id: deployment
        uses: actions/deploy-pages@v4
