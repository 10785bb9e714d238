#!/usr/bin/env bash
# Builds the Windows installer in dist/, on Debian 12. It installs the tools that it needs.
# Usage: packaging/windows/build.sh [python-3.11.9-embed-amd64.zip]    Without that, it needs micromamba.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
python=$here/../../.venv/bin/python

"$here/../setup.sh" --no-open
"$here/../debian_packages.sh" nsis gcc-mingw-w64-x86-64-win32
exec "$python" "$here/build.py" "$@"
