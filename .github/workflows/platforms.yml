# This workflow has not been run. docs/platforms.md says what has.
name: platforms

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  DOTNET_NOLOGO: 1
  DOTNET_CLI_TELEMETRY_OPTOUT: 1

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x

      # The default temporary folder is behind a link on macOS, and has a short name on Windows. Tests compare paths in it.
      - name: Choose a temporary folder with one name
        shell: bash
        run: printf '%s\n' "TMPDIR=$RUNNER_TEMP" "TMP=$RUNNER_TEMP" "TEMP=$RUNNER_TEMP" >> "$GITHUB_ENV"

      - run: dotnet build
      - run: dotnet test --no-build

      # Visual Studio's MSBuild loads the task into .NET Framework.
      - if: runner.os == 'Windows' && !cancelled()
        uses: microsoft/setup-msbuild@v2
      - if: runner.os == 'Windows' && !cancelled()
        run: msbuild samples/PitchController/PitchController.csproj -restore -t:Rebuild
