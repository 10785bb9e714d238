#!/usr/bin/env bash
# Builds the installer, installs it under Wine, uses the installed copy, and uninstalls it.
# Usage: packaging/windows/check.sh [INSTALLER]    With an installer, it checks that one.
set -euo pipefail
source "$(dirname "$0")/wine.sh"
prepare "$@"

waited=0
step() { printf '\n%s\n' "$*"; }
fail() { echo "Failed: $*" >&2 && exit 1; }
is_running() { pgrep -f "Mes programmes.*$1" >/dev/null; }
has_key() { wine reg query "HKCU\\$1" &>/dev/null; }
user_path() { wine reg query 'HKCU\Environment' /v Path; }
on_linux() { APPRAISE_HOME=$work/home "$root/.venv/bin/appraise" "$@"; }
appraise() { wine "$installed/bin/appraise.exe" "$@"; }
profile=$(echo "$WINEPREFIX"/drive_c/users/"$(id -un)")
shortcut=$profile/AppData/Roaming/Microsoft/Windows/Start\ Menu/Programs/Appraise.lnk

step "Installing, and upgrading in place"
wine reg add 'HKCU\Environment' /v Path /t REG_EXPAND_SZ /d '%USERPROFILE%\mine' /f >/dev/null
install_silently
touch "$installed/appraise-runtime/from an earlier version"
wine "$installer" /S
[[ ! -e "$installed/appraise-runtime/from an earlier version" ]] || fail "an old file was left"
[[ -f $shortcut ]] || fail "no Start menu entry"
for notice in Pango 'In Qt: Qt SVG' libiconv 'Version 3, 29 June 2007' 'PySide6-6\.[0-9.]*-src'; do
    grep -q "$notice" "$installed/Appraise licences.txt" || fail "no notice of $notice"
done
[[ $(user_path | grep -oa 'programmes' | wc -l) == 1 ]] || fail "not on the path exactly once"

step "The command line"
mkdir "$WINEPREFIX/drive_c/Mes études" && cd "$_"
appraise example 'Revue ü.appraise'
for number in 1 2; do
    printf 'TY  - JOUR\nTI  - Étude 中文 %s\nPY  - 200%s\nER  - \n' $number $number >$number.ris
done
appraise new Ω.appraise | grep 'Ω' || fail "text outside ASCII"
appraise import Ω.appraise '*.ris' | grep 'Read 2 records' || fail "*.ris was not expanded"
for report in report.pdf report.docx; do appraise report 'Revue ü.appraise' -o $report; done
appraise report 'Revue ü.appraise' --all-papers -o appraisals.pdf
pdffonts report.pdf | grep -q 'Inter.*CID' || fail "the PDF is not set in the bundled font"
unzip -p report.docx word/document.xml | grep -c 'Forest plot' >/dev/null || fail "the Word report"

step "The same numbers as on Linux"
trial=(Revue*-trial.csv --cost cost --effect qaly --arm arm --cluster practice)
compare() {
    "$root/.venv/bin/python" "$here/same_numbers.py" "$1" <(on_linux "$@" --json) <(appraise "$@" --json)
} 2> >(grep -v '^Note:\|%' >&2)
compare analyse "${trial[@]}" --method recommended
compare analyse "${trial[@]}" --method mlm-gamma --missing complete-case
compare analyse "${trial[@]}" --method tsb --missing complete-case
compare simulate --scenario base --methods mlm,sur --runs 100 --cores 2
compare summary 'Revue ü.appraise'
compare synthesise 'Revue ü.appraise'

step "The window, by a double click on a review"
x86_64-w64-mingw32-objdump -p "$installed/Appraise.exe" | grep 'Subsystem.*Windows GUI' || fail "a console"
for key in .appraise Appraise.Review; do # Wine 8 looks only among the machine's file types.
    wine reg copy "HKCU\\Software\\Classes\\$key" "HKLM\\Software\\Classes\\$key" /s /f >/dev/null
done
wine start 'Revue ü.appraise'
timeout 120 xdotool search --sync --onlyvisible --name 'Revue' >/dev/null || fail "no window"
until is_running pythonw.exe; do ((++waited < 60)) && sleep 1 || fail "no worker"; done
wine "$installer" /S && fail "it upgraded a running copy"
wine taskkill /im Appraise.exe >/dev/null
while is_running '(Appraise|pythonw).exe'; do
    ((++waited < 120)) && sleep 1 || fail "a process outlived the window"
done

step "Working in the window"
wine "$installed/appraise-runtime/python.exe" "Z:$here/use_the_window.py" "Z:$root" "Z:$work"

step "Uninstalling"
cp 'Revue ü.appraise' "$installed/kept here.appraise"
backups() { find "$profile/AppData/Local/Appraise/backups" -type f | sort; }
before=$(backups)
wine "$installed/Uninstall.exe" /S
while has_key 'Software\Microsoft\Windows\CurrentVersion\Uninstall\Appraise'; do
    ((++waited < 240)) && sleep 1 || fail "it was not uninstalled"
done
[[ $(ls "$installed") == 'kept here.appraise' ]] || fail "left behind: $(ls "$installed")"
[[ -n $before && $(backups) == "$before" ]] || fail "the backups were not kept"
[[ ! -e $shortcut ]] && ! has_key 'Software\Classes\.appraise' || fail "an entry was left"
user_path | tr -d '\r' | grep -qa ' %USERPROFILE%\\mine$' || fail "the path was not put back"

step "The installer passed, under Wine."
