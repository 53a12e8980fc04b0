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
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: actions/setup-go@v5
        with:
          go-version: stable
          cache: false
      - run: bash .ci/run

  build:
    name: ${{ matrix.platform }}
    runs-on: ${{ matrix.runner }}
    strategy:
      fail-fast: false
      matrix:
        # Each target builds on its own kind of machine, so that its tests run there too. The older Ubuntu keeps the
        # glibc that the binary needs low.
        include:
          - { platform: linux-x64-gnu, runner: ubuntu-22.04 }
          - { platform: linux-arm64-gnu, runner: ubuntu-22.04-arm }
          - { platform: linux-x64-musl, runner: ubuntu-22.04, alpine: true }
          - { platform: linux-arm64-musl, runner: ubuntu-22.04-arm, alpine: true }
          - { platform: darwin-x64, runner: macos-15-intel }
          - { platform: darwin-arm64, runner: macos-15 }
          - { platform: win32-x64-msvc, runner: windows-2022 }
    env:
      # The browser tests run in the job above. Elsewhere they may be skipped.
      CI: ""
    steps:
      - uses: actions/checkout@v4
      - if: ${{ !matrix.alpine }}
        uses: actions/setup-node@v4
        with:
          node-version: 20
      - if: ${{ !matrix.alpine }}
        run: |
          rustup update stable
          npm test
        shell: bash
      - if: ${{ matrix.alpine }}
        run: >-
          docker run --rm --volume "$PWD:/roadhold" --workdir /roadhold rust:alpine
          sh -c 'apk add --no-cache build-base cmake linux-headers nodejs npm && npm test'
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: roadhold.${{ matrix.platform }}.node
          if-no-files-found: error
