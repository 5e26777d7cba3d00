# Builds the Hex package with a library for every supported target, and the manual. docs/releasing.md
# says how to publish them.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  library:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: x86_64-unknown-linux-gnu, os: ubuntu-24.04 }
          - { target: x86_64-unknown-linux-musl, os: ubuntu-24.04 }
          - { target: aarch64-unknown-linux-gnu, os: ubuntu-24.04-arm }
          - { target: aarch64-unknown-linux-musl, os: ubuntu-24.04-arm }
          - { target: x86_64-apple-darwin, os: macos-15-intel }
          - { target: aarch64-apple-darwin, os: macos-15 }
          - { target: x86_64-pc-windows-msvc, os: windows-2025 }
    runs-on: ${{ matrix.os }}
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@11bd71901bbe5b1630ceea73d27597364c9af683 # v4.2.2
        with:
          persist-credentials: false
      - uses: erlef/setup-beam@fc68ffb90438ef2936bbb3251622353b3dcb2f93 # v1.24.0
        with:
          otp-version: "27"
          elixir-version: "1.18"
      - run: rustup toolchain install 1.95 --target "$TARGET" && rustup default 1.95
      - if: runner.os == 'Linux'
        run: scripts/need zig
      - run: scripts/build-library "$TARGET" prebuilt
      - name: The library gives the golden values
        if: ${{ !endsWith(matrix.target, 'musl') }}
        run: scripts/test-library "$TARGET" prebuilt
      - name: The library gives the golden values on Alpine
        if: ${{ endsWith(matrix.target, 'musl') }}
        run: docker run --rm -v "$PWD:/project" -w /project elixir:1.18-alpine scripts/test-library "$TARGET" prebuilt
      - uses: actions/upload-artifact@ea165f8d65b6e75b540449e92b4886f43607fa02 # v4.6.2
        with:
          name: library-${{ matrix.target }}
          path: prebuilt/*
          if-no-files-found: error

  package:
    needs: library
    # The manual has both Xorshift.html and xorshift.html, which only Linux keeps apart.
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@11bd71901bbe5b1630ceea73d27597364c9af683 # v4.2.2
        with:
          persist-credentials: false
      - uses: erlef/setup-beam@fc68ffb90438ef2936bbb3251622353b3dcb2f93 # v1.24.0
        with:
          otp-version: "29"
          elixir-version: "1.20"
      - uses: actions/download-artifact@d3f86a106a0bac45b974a628896c90dbdf5c8093 # v4.3.0
        with:
          pattern: library-*
          path: prebuilt
          merge-multiple: true
      - run: make package PREBUILT=prebuilt
      - run: mix hex.info
      - run: mix deps.get && mix docs --formatter html && tar -czf xorshift-docs.tar.gz -C doc .
        env:
          XORSHIFT_DOCS: "1"
      - uses: actions/upload-artifact@ea165f8d65b6e75b540449e92b4886f43607fa02 # v4.6.2
        with:
          name: release
          path: xorshift-*.tar*
          if-no-files-found: error
