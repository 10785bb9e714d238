# Sourced by the checks. Prepares a Wine prefix of their own, which ends when they do.
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
root=$(cd "$here/../.." && pwd)
work=$root/build/windows

export WINEPREFIX=$work/prefix WINEDEBUG=-all LC_ALL=C.UTF-8
export WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe=;ucrtbase,bcryptprimitives,icuuc,mscms=n,b"
unset QT_QPA_PLATFORM APPRAISE_HOME PYTHONPATH PYTHONDONTWRITEBYTECODE
installed="$WINEPREFIX/drive_c/Mes programmes/Appraisé"

wine() { /usr/lib/wine/wine64 "$@"; }

fill_gaps() {
    local system=$WINEPREFIX/drive_c/windows/system32 name
    # NumPy needs complex functions that Wine's C library lacks, and Microsoft's has.
    (cd "$here" && "$root/.venv/bin/python" -c 'import parts; parts.conda_package("ucrt")')
    cp --remove-destination "$work/conda/ucrt/ucrtbase.dll" "$system"
    local converters
    converters=$(x86_64-w64-mingw32-objdump -p "$installed"/*/Lib/site-packages/PySide6/Qt6Core.dll |
        grep -oiE '\bucnv_\w+' | grep -vx ucnv_open | sed 's/.*/FAILS(&)/' | xargs)
    for name in bcryptprimitives icuuc mscms; do
        rm -f "$system/$name.dll"
        x86_64-w64-mingw32-gcc -shared "-D$name" "-DICU=$converters" "$here/stand_ins.c" \
            -o "$system/$name.dll" -ladvapi32
    done
}

# Takes the script's arguments, of which the first may be an installer that is already built.
prepare() {
    if [[ -z ${ON_A_VIRTUAL_SCREEN:-} ]]; then
        "$here/../setup.sh" --no-open
        "$here/../debian_packages.sh" wine wine64 xvfb xauth xdotool procps unzip poppler-utils \
            gcc-mingw-w64-x86-64-win32
        (($#)) || { "$here/build.sh"; set -- "$(ls -t "$root"/dist/*-setup.exe | head -1)"; }
        # Under Wine, Python cannot start with its output sent straight to a file.
        ON_A_VIRTUAL_SCREEN=1 xvfb-run -a -s "-screen 0 1366x768x24" "$0" "$@" 2>&1 | cat
        exit
    fi
    installer=$(realpath "$1")
    rm -rf "$WINEPREFIX" && mkdir -p "$WINEPREFIX"
    trap 'wineserver -k' EXIT
    wine winecfg -v win10 &>/dev/null
    wineserver -w
    # Otherwise Wine's services would start with the first command, and hold its pipe open.
    wineserver -p
    wine cmd /c exit &>/dev/null
}

# NSIS takes the folder unquoted, and Wine would quote one argument with a space in it.
install_silently() {
    wine "$installer" /S '/D=C:\Mes' 'programmes\Appraisé'
    fill_gaps
}
