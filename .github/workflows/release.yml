# npm trusts this file by its name. docs/install.md says what to set up before the first release.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

concurrency: release

jobs:
  ci:
    uses: ./.github/workflows/ci.yml

  pack:
    needs: ci
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - name: Check that the tag is the package's version
        run: test "$GITHUB_REF_NAME" = "v$(node -p "require('./package.json').version")"
      - run: npm ci --ignore-scripts
      - run: npx tsdown
      - uses: actions/download-artifact@v8
        with:
          pattern: "{linux,darwin,win32}-*"
          path: target/binaries
          merge-multiple: true
      - run: node scripts/release/pack.mjs target/binaries target/tarballs "$GITHUB_REPOSITORY"
      - uses: actions/upload-artifact@v7
        with:
          name: tarballs
          path: target/tarballs
          if-no-files-found: error
          overwrite: true

  # It can be run again after a failure. It installs nothing, as whatever runs here may publish.
  publish:
    needs: pack
    runs-on: ubuntu-24.04
    permissions:
      contents: read
      id-token: write # npm takes this in place of a token, and adds the provenance
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24 # its npm is past 11.5.1, the first with trusted publishing
          check-latest: true
      - uses: actions/download-artifact@v8
        with:
          name: tarballs
          path: target/tarballs
      - run: node scripts/release/publish.mjs target/tarballs
