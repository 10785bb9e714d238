#!/usr/bin/env bash
# Installs Appraise and what it needs into .venv, then opens it. --no-open only installs.
set -euo pipefail
cd "$(dirname "$0")/.."

python=$(command -v python3.11 || command -v python3 || true)
if [[ -z $python ]] || ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
    echo "Appraise needs Python 3.11 or later. On Debian: sudo apt-get install python3" >&2
    exit 1
fi

libraries=(
    libegl1 libgl1 libglib2.0-0 libdbus-1-3 libfontconfig1 libxkbcommon0 libbrotli1 libgssapi-krb5-2
    libxcb-{cursor0,icccm4,keysyms1,image0,randr0,render-util0,shape0,xkb1} libx11-xcb1
    libxkbcommon-x11-0 libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
    fonts-dejavu-core fonts-inter fonts-wqy-microhei fonts-freefont-ttf
)
"$python" -c 'import ensurepip' 2>/dev/null || libraries+=(python3-venv)

if command -v dpkg-query >/dev/null; then
    packaging/debian_packages.sh "${libraries[@]}"
else
    echo "This is not Debian, so system libraries were not checked. See docs/installing.md." >&2
fi

.venv/bin/python -c '' 2>/dev/null || "$python" -m venv --clear .venv
wanted=$(cat pyproject.toml packaging/constraints.txt | cksum; pwd)
if [[ $(cat .venv/installed 2>/dev/null) != "$wanted" ]]; then
    echo "Installing Python packages. This takes a minute or two, once."
    .venv/bin/python -m pip install --quiet --disable-pip-version-check \
        --constraint packaging/constraints.txt --editable '.[dev]'
    echo "$wanted" >.venv/installed
fi

[[ ${1:-} == --no-open ]] || exec .venv/bin/appraise "$@"
