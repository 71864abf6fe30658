# Runs the README's test command on each system. Tests that need the public test files skip.
name: Tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
        with:
          path: FaSE Lab für alle # a space and an accent, as in many users' folders
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - name: Install Qt's system libraries
        if: runner.os == 'Linux'
        working-directory: FaSE Lab für alle
        run: sudo python3 -B -c 'import run; run.provide_qt(["test"])'
      - name: Run the tests
        working-directory: FaSE Lab für alle
        run: python run.py test
