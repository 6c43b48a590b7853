# Sourced by the other scripts: makes sure that the system has what they need.
#
# A need is written PACKAGE:PROOF. PACKAGE is Debian's name for it, and PROOF is a command or a
# library by which other systems show that they have it.

RUN_NEEDS=(
    gcc:cc
    libc6-dev:cc
    mesa-vulkan-drivers:libvulkan.so.1
    libvulkan1:libvulkan.so.1
    libx11-xcb1:libX11-xcb.so.1
    libxkbcommon-x11-0:libxkbcommon-x11.so.0
    libxcursor1:libXcursor.so.1
    libxi6:libXi.so.6
)
TEST_NEEDS=(
    xvfb:Xvfb
    xauth:xauth
    xdotool:xdotool
    xclip:xclip
    flam3-utils:flam3-render
    ffmpeg:ffprobe
    librsvg2-bin:rsvg-convert
    xscreensaver:xscreensaver
    openbox:openbox
    sway:sway
    swaybg:swaybg
    kwin-wayland:kwin_wayland
    grim:grim
    libglib2.0-bin:gio
    python3-venv:python3
)

is_present() {
    local package=${1%%:*} proof=${1#*:}
    if command -v apt-get >/dev/null; then
        [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) =~ (^|$'\n')installed ]]
    elif [[ $proof == *.so.* ]]; then
        [[ $(PATH=$PATH:/sbin:/usr/sbin ldconfig -p 2>/dev/null) == *"$proof"* ]]
    else
        command -v "$proof" >/dev/null
    fi
}

provide() {
    [[ $(uname) == Linux ]] || return 0
    local need missing=() as_root=()
    for need in "$@"; do
        is_present "$need" || missing+=("${need%%:*}")
    done
    ((${#missing[@]})) || return 0

    if ! command -v apt-get >/dev/null; then
        echo "These seem to be missing; install your system's equivalents of Debian's: ${missing[*]}" >&2
        return 0
    fi
    if (($(id -u) != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "Ask an administrator to run: apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    echo "Installing with ${as_root[*]:+sudo }apt-get: ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq >&2 || echo "The package lists could not all be updated; trying with the old ones." >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Where tools that the system does not package are installed.
TOOLS=${XDG_CACHE_HOME:-$HOME/.cache}/fiddlehead/tools

provide_vpype() {
    PATH=$PATH:$TOOLS/vpype/bin
    command -v vpype >/dev/null && return
    echo "Installing vpype from PyPI into $TOOLS" >&2
    python3 -m venv "$TOOLS/vpype"
    "$TOOLS/vpype/bin/pip" install --quiet 'vpype==1.15.*'
}

# Installs a crate's program among the tools, and puts it on the PATH. Further arguments are cargo's.
provide_from_cargo() {
    local crate=$1 version=$2 program=$3
    local root=$TOOLS/$program-$version
    [[ -x $root/bin/$program ]] || cargo install --locked "$crate" --version "$version" --bin "$program" --root "$root" "${@:4}"
    PATH=$root/bin:$PATH
}
