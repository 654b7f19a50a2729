name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 17
          cache: maven

      # sbt, Gradle, code-server and the JDK for Wine come from conda-forge.
      - uses: mamba-org/setup-micromamba@v2
        if: runner.os == 'Linux'

      - name: The whole gate
        if: runner.os == 'Linux'
        run: .ci/run

      # The server suites and code-server need Linux.
      - name: The examples, with a write and a test, and the extension in desktop VS Code
        if: runner.os != 'Linux'
        env:
          SPARKLOOP_TEST_EDITOR: desktop
        run: |
          npm ci
          node dist/cli.js run --project examples/java
          node dist/cli.js run --project examples/java --mode jar
          node dist/cli.js run --project examples/scala
          node dist/cli.js test --project examples/java
          node dist/cli.js run --project examples/lakehouse
          node dist/cli.js run --project examples/lakehouse
          node dist/cli.js diff --data --project examples/lakehouse
          npx vitest run test/editor/in-host.test.ts

      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: screenshots-${{ matrix.os }}
          path: test-results/*.png
          if-no-files-found: ignore
