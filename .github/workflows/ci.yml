name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - run: scripts/install-rust
      - uses: actions/cache@v4
        with:
          path: |
            ~/.cache/fiddlehead
            ~/.cargo/registry
          key: ci-${{ hashFiles('Cargo.toml', 'Cargo.lock') }}
      - run: .ci/run
