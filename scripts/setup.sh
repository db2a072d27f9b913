# shellcheck shell=bash
# Finds or installs the tools that a build needs. The other scripts source this file.

say() {
    echo "setup: $*" >&2
}

fail() {
    say "$*"
    exit 2
}

have() {
    command -v "$1" >/dev/null 2>&1
}

as_root() {
    if [ "$(id -u)" -eq 0 ]; then
        "$@"
    elif have sudo; then
        sudo "$@"
    else
        fail "this needs root, and there is no sudo; as root, run: $*"
    fi
}

# The package that holds a command, where its name differs.
package_of() {
    local manager=$1 tool=$2
    case $manager:$tool in
        brew:cc | brew:c++ | brew:gfortran) echo gcc ;;
        apt-get:cc | apk:cc) echo gcc "$([ "$manager" = apk ] && echo musl-dev || echo libc6-dev)" ;;
        *:cc | pacman:c++) echo gcc ;;
        apt-get:c++ | apk:c++) echo g++ ;;
        *:c++) echo gcc-c++ ;;
        dnf:gfortran) echo gcc-gfortran ;;
        pacman:gfortran | zypper:gfortran) echo gcc-fortran ;;
        dnf:shellcheck | zypper:shellcheck) echo ShellCheck ;;
        pacman:python3) echo python ;;
        apt-get:gp | dnf:gp | zypper:gp) echo pari-gp ;;
        *:gp) echo pari ;;
        apt-get:pdflatex) echo texlive-latex-base ;;
        dnf:pdflatex | zypper:pdflatex) echo texlive-latex texlive-amsmath texlive-tools ;;
        pacman:pdflatex) echo texlive-latex ;;
        *:pdflatex) echo texlive ;;
        brew:pdftotext | pacman:pdftotext) echo poppler ;;
        zypper:pdftotext) echo poppler-tools ;;
        *:pdftotext) echo poppler-utils ;;
        *:diff) echo diffutils ;;
        *) echo "$tool" ;;
    esac
}

package_manager() {
    local manager
    for manager in apt-get dnf zypper pacman apk brew; do
        if have "$manager"; then
            echo "$manager"
            return
        fi
    done
}

install_packages() {
    local manager
    manager=$(package_manager)
    [ -n "$manager" ] ||
        fail "no known package manager here; install $* (as in \`pkg install $*\`) and run this again"
    say "installing $* with $manager"
    # Standard output is kept for the program's results.
    case $manager in
        apt-get)
            as_root apt-get update -qq || say "some package lists could not be fetched; going on"
            as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@"
            ;;
        dnf | zypper) as_root "$manager" install -y "$@" ;;
        pacman) as_root pacman -S --needed --noconfirm "$@" ;;
        apk) as_root apk add "$@" ;;
        brew) brew install "$@" ;;
    esac >&2 || fail "could not install $*; install by hand and run this again"
}

# Installs those of the named commands that are missing.
need() {
    local tool packages=""
    for tool in "$@"; do
        if ! have "$tool"; then
            say "$tool is missing"
            packages="$packages $(package_of "$(package_manager)" "$tool")"
        fi
    done
    # shellcheck disable=SC2086 # Package names hold no blanks.
    [ -z "$packages" ] || install_packages $packages
}

# Rust, what the build of GMP and MPFR from source needs, and any further commands.
need_to_build() {
    have cargo || PATH="${CARGO_HOME:-$HOME/.cargo}/bin:$PATH"
    have cargo || fail "cargo is missing; install Rust 1.88 or later with rustup and run this again"
    need cc make diff m4 "$@"
}

# Makes a virtual environment of this name under target/, installs what the further arguments
# tell pip to, and leaves its folder in $tools.
python_tools() {
    tools=${CARGO_TARGET_DIR:-$PWD/target}/$1
    shift
    python3 -c 'import ensurepip' 2>/dev/null || install_packages python3-venv
    "$tools/bin/python" -m pip --version >/dev/null 2>&1 || python3 -m venv --clear "$tools"
    "$tools/bin/python" -m pip install --quiet --disable-pip-version-check "$@" >&2
}
