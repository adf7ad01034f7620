# Sourced by tools/run and tools/test: system packages, and a virtual environment for each.
# shellcheck shell=bash

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
driver_packages=(libegl1 libgles2 libgl1-mesa-dri)
wayland_packages=(libwayland-cursor0 libwayland-egl1 libxkbcommon0)

say() { printf '%s\n' "$*" >&2; }

# need_packages NAME...: on Debian and its kin, installs those that are missing.
# A refusal is not fatal: whatever then fails names its own cure.
need_packages() {
    command -v apt-get >/dev/null && command -v dpkg-query >/dev/null || return 0
    local installed name answer missing=() as_root=()
    installed=$(dpkg-query -W -f '${Package}=${db:Status-Status}\n' "$@" 2>/dev/null || true)
    for name in "$@"; do
        grep -qxF "$name=installed" <<<"$installed" || missing+=("$name")
    done
    ((${#missing[@]})) || return 0

    say "These system packages are missing: ${missing[*]}"
    if ((EUID != 0)); then
        as_root=(sudo)
        answer=n
        if [[ -t 0 ]] && command -v sudo >/dev/null; then
            read -rp "Install them with sudo? [Y/n] " answer || answer=n
        fi
        if [[ -n $answer && $answer != [Yy]* ]]; then
            say "To install them yourself: sudo apt install ${missing[*]}"
            return 0
        fi
    fi
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    "${apt[@]}" update >&2 || true # one broken source need not stop the others
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2 ||
        say "They could not be installed. Carrying on without them."
}

find_python() {
    local candidate
    for candidate in ${PYTHON:+"$PYTHON"} python3 python3.{14,13,12,11} python; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    say "es-lighting needs Python 3.11 or later. Install it, or name one with PYTHON=/path/to/it."
    return 1
}

# need_environment NAME [EXTRAS]: makes .venv/NAME with the checkout installed, and sets $bin.
need_environment() {
    local folder=$root/.venv/$1 wanted python
    bin=$folder/bin
    # A moved checkout, or a change to what it depends on, calls for a new environment.
    wanted="$root ${2:-} $(cksum <"$root/pyproject.toml")"
    if [[ -x $bin/python && -f $folder/made-for && $(<"$folder/made-for") == "$wanted" ]] &&
        "$bin/python" -c 'import importlib.util as u; exit(not u.find_spec("numpy"))'; then
        return
    fi

    python=$(find_python)
    "$python" -c 'import ensurepip' 2>/dev/null || need_packages python3-venv
    say "Setting up $folder; this happens once."
    if ! "$python" -m venv --clear "$folder" >&2 ||
        ! "$bin/python" -m pip install -q --disable-pip-version-check -e "$root${2:+[$2]}" >&2; then
        say "Set-up failed; the cause is above. Run this again once it is put right."
        exit 1
    fi
    echo "$wanted" >"$folder/made-for"
}
