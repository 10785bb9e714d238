#!/usr/bin/env bash
# Installs those of the named Debian packages that are missing.
set -euo pipefail

# A package may be installed under a later name that provides the one asked for.
installed=$(dpkg-query -W -f '${db:Status-Status} ${Package} ${Provides}\n' | grep '^installed' | tr ' ,' '\n')
lacking=()
for package in "$@"; do
    grep -qxF "$package" <<<"$installed" || lacking+=("$package")
done
((${#lacking[@]})) || exit 0

install="apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends ${lacking[*]}"
echo "Installing system packages: ${lacking[*]}"
if ((EUID == 0)); then
    sh -c "$install" >/dev/null
elif ! { command -v sudo >/dev/null && sudo sh -c "$install" >/dev/null; }; then
    printf 'Have an administrator run this line, then run this script again:\n\n    %s\n' "$install" >&2
    exit 1
fi
