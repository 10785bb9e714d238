#!/usr/bin/env bash
# Builds the Windows installer in dist/, on Debian 12. It installs the tools that it needs.
# Usage: packaging/windows/build.sh python-3.11.9-embed-amd64.zip | --test-build
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
python=$here/../../.venv/bin/python

"$here/../setup.sh" --no-open
"$here/../debian_packages.sh" nsis gcc-mingw-w64-x86-64-win32
"$python" -m pip install --quiet --disable-pip-version-check \
    --constraint "$here/../constraints.txt" unearth
exec "$python" "$here/build.py" "$@"
