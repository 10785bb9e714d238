#!/usr/bin/env bash
# Runs the test suite under Wine, against an installed copy. pytest gets the other arguments.
# Usage: packaging/windows/run_tests.sh [INSTALLER [ARGUMENT...]]
set -euo pipefail
source "$(dirname "$0")/wine.sh"
prepare "$@"
install_silently

pip=("$root/.venv/bin/python" -m pip --quiet --disable-pip-version-check)
for_windows=(--platform win_amd64 --python-version 3.11 --only-binary=:all: --no-deps)
site=$installed/appraise-runtime/Lib/site-packages
pins=(--constraint "$root/packaging/constraints.txt" --target "$site" --no-compile)
"${pip[@]}" install "${pins[@]}" "${for_windows[@]}" pytest pytest-qt pytest-xdist hypothesis \
    colorama execnet iniconfig pluggy sortedcontainers xlwt
"${pip[@]}" install "${pins[@]}" --no-deps odfpy

# Away from the checkout, so that the installed packages are the ones imported.
mkdir -p "$WINEPREFIX/drive_c/work/main" && cd "$_"
cp -r "$root"/{tests,docs,packaging,README.md,pyproject.toml} .
[[ ! -d $root/../shared ]] || ln -s "$root/../shared" ../shared
echo 'C:\work\main' >"$site/tests.pth"
wine "$installed/appraise-runtime/python.exe" -m pytest -n auto "${@:2}"
