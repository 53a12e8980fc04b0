name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  check:
    name: Lint and test
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 20
      - uses: actions/setup-go@v6
        with:
          go-version: stable
          cache: false
      - run: bash .ci/run

  binary:
    name: ${{ matrix.platform }}
    runs-on: ${{ matrix.runner }}
    strategy:
      fail-fast: false
      matrix:
        # Each binary is built on its own kind of machine, so that it can run there. Debian 10, buster, has glibc 2.28.
        include:
          - { platform: linux-x64-gnu, runner: ubuntu-24.04, image: "node:20-buster-slim" }
          - { platform: linux-arm64-gnu, runner: ubuntu-24.04-arm, image: "node:20-buster-slim" }
          - {
              platform: linux-x64-musl,
              runner: ubuntu-24.04,
              image: "node:20-alpine",
              target: x86_64-unknown-linux-musl,
            }
          - {
              platform: linux-arm64-musl,
              runner: ubuntu-24.04-arm,
              image: "node:20-alpine",
              target: aarch64-unknown-linux-musl,
            }
          - { platform: darwin-x64, runner: macos-15-intel }
          - { platform: darwin-arm64, runner: macos-15 }
          - { platform: win32-x64-msvc, runner: windows-2022 }
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: rustup update --no-self-update stable
      - if: matrix.target
        run: rustup target add ${{ matrix.target }}
      - if: runner.os == 'Linux'
        name: Install cargo-zigbuild
        run: |
          python3 -m venv "$RUNNER_TEMP/zig"
          "$RUNNER_TEMP/zig/bin/pip" install --requirement scripts/release/requirements.txt
          echo "$RUNNER_TEMP/zig/bin" >> "$GITHUB_PATH"
      - run: npm ci --ignore-scripts
      - name: Build the binary, and check what it needs
        run: node scripts/release/binary.mjs ${{ matrix.platform }}
      - run: npx tsdown
      - if: ${{ !matrix.target }}
        name: Test the solver
        run: |
          npx vitest run __test__/model __test__/solver
          cargo test --workspace --exclude roadhold-node --locked
          node scripts/release/smoke.mjs
      - if: matrix.image
        name: Solve and drive on the oldest system that the binary is for
        run: docker run --rm --volume "$PWD:/roadhold" ${{ matrix.image }} node /roadhold/scripts/release/smoke.mjs
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.platform }}
          path: roadhold.${{ matrix.platform }}.node
          if-no-files-found: error
          overwrite: true
