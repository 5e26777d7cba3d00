# Builds the Hex package with a library for every supported target, and the manual. Publishing them
# is left to a maintainer.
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
      - uses: actions/checkout@v4
      - uses: erlef/setup-beam@v1
        with:
          otp-version: "27"
          elixir-version: "1.18"
      - run: rustup toolchain install 1.95 --target "$TARGET" && rustup default 1.95
      - if: runner.os == 'Linux'
        run: scripts/need zig
      - run: scripts/build-library "$TARGET" prebuilt
      - name: The library gives the golden values
        if: ${{ !endsWith(matrix.target, 'musl') }}
        run: mix test test/golden_test.exs
      - name: The library gives the golden values on Alpine
        if: ${{ endsWith(matrix.target, 'musl') }}
        run: docker run --rm -v "$PWD:/project" -w /project elixir:1.18-alpine mix test test/golden_test.exs
      - uses: actions/upload-artifact@v4
        with:
          name: library-${{ matrix.target }}
          path: prebuilt/*
          if-no-files-found: error

  package:
    needs: library
    # The manual has both Xorshift.html and xorshift.html, which only Linux keeps apart.
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: erlef/setup-beam@v1
        with:
          otp-version: "29"
          elixir-version: "1.20"
      - uses: actions/download-artifact@v4
        with:
          pattern: library-*
          path: prebuilt
          merge-multiple: true
      - run: make package PREBUILT=prebuilt
      - run: mix deps.get && mix docs --formatter html && tar -czf xorshift-docs.tar.gz -C doc .
        env:
          XORSHIFT_DOCS: "1"
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: xorshift-*.tar*
          if-no-files-found: error
