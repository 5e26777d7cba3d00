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
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          persist-credentials: false
      - uses: erlef/setup-beam@54075bcc5e249e4758d363f27d099f55d843f124 # v1.24.1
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
      - uses: actions/upload-artifact@043fb46d1a93c77aae656e7c1c64a875d1fc6a0a # v7.0.1
        with:
          name: library-${{ matrix.target }}
          path: prebuilt/*
          if-no-files-found: error

  package:
    needs: library
    # The manual has both Xorshift.html and xorshift.html, which only Linux keeps apart.
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          persist-credentials: false
      - uses: erlef/setup-beam@54075bcc5e249e4758d363f27d099f55d843f124 # v1.24.1
        with:
          otp-version: "29"
          elixir-version: "1.20"
      - uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with:
          pattern: library-*
          path: prebuilt
          merge-multiple: true
      - run: make package PREBUILT=prebuilt
      - run: mix hex.info
      - run: mix deps.get && mix docs --formatter html && tar -czf xorshift-docs.tar.gz -C doc .
        env:
          XORSHIFT_DOCS: "1"
      - uses: actions/upload-artifact@043fb46d1a93c77aae656e7c1c64a875d1fc6a0a # v7.0.1
        with:
          name: release
          path: xorshift-*.tar*
          if-no-files-found: error
