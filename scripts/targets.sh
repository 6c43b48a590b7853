# Sourced by the scripts that build for other systems, after packages.sh.

export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}
WEB=wasm32-unknown-unknown
WINDOWS=x86_64-pc-windows-gnu
MACOS=aarch64-apple-darwin

# Prints the flags that keep the paths of this machine out of a program, which has them for its panic messages.
# They are parted as CARGO_ENCODED_RUSTFLAGS wants them, and the last one that fits a path counts.
neutral_path_flags() {
    local cargo_home=${CARGO_HOME:-$HOME/.cargo} sources flags=()
    cargo fetch --locked --quiet
    read -ra flags <<<"${RUSTFLAGS:-}"
    flags+=("--remap-path-prefix=$CARGO_TARGET_DIR=/build" "--remap-path-prefix=$("${RUSTC:-rustc}" --print sysroot)=/rust")
    for sources in "$cargo_home"/registry/src/*; do
        flags+=("--remap-path-prefix=$sources=/crates")
    done
    local IFS=$'\x1f'
    echo "${flags[*]}"
}

# Fails if a program still has such a path.
refuse_local_paths() {
    if grep -qaF -e "${CARGO_HOME:-$HOME/.cargo}/" -e "$CARGO_TARGET_DIR/" -e "$PWD/src" -e "$PWD/crates" "$1"; then
        echo "$1 holds paths of this machine." >&2
        return 1
    fi
}

# Sets BUILT to the folder that holds the target's profiles, and defines `cross_cargo COMMAND ARGUMENTS...`.
# Where rustup cannot add the target, Debian's compiler builds the standard library for it, with no unwinding.
choose_target() {
    TARGET=$1
    provide gcc:cc libc6-dev:cc
    [[ $TARGET != "$WINDOWS" ]] || provide gcc-mingw-w64-x86-64:x86_64-w64-mingw32-gcc
    if [[ -d $(rustc --print target-libdir --target "$TARGET") ]] || rustup target add "$TARGET" 2>/dev/null; then
        BUILT=$CARGO_TARGET_DIR/$TARGET
        cross_cargo() { CARGO_ENCODED_RUSTFLAGS=$(neutral_path_flags) cargo "$1" --locked --target "$TARGET" "${@:2}"; }
        return
    fi
    echo "rustup cannot add $TARGET here, so Debian's rustc-web builds it." >&2
    provide rustc-web:rustc cargo-web:cargo rust-web-src:rustc rust-web-clippy:cargo-clippy lld-22:wasm-ld-22
    BUILT=$CARGO_TARGET_DIR/built-std/$TARGET
    cross_cargo() {
        CARGO_ENCODED_RUSTFLAGS=$(RUSTC=/usr/bin/rustc neutral_path_flags) \
            PATH=/usr/bin:$PATH RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=$CARGO_TARGET_DIR/built-std \
            CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22 /usr/bin/cargo "$1" --locked --target "$TARGET" \
            -Zbuild-std=std,panic_abort --config 'profile.release.panic="abort"' "${@:2}"
    }
}

# Builds fiddlehead.exe and fiddlehead.scr into a folder. They differ only in that the second opens no console.
build_for_windows() {
    choose_target $WINDOWS
    cross_cargo build --release --bin fiddlehead
    refuse_local_paths "$BUILT/release/fiddlehead.exe"
    mkdir -p "$1"
    cp "$BUILT/release/fiddlehead.exe" "$1"
    x86_64-w64-mingw32-objcopy --subsystem windows "$1/fiddlehead.exe" "$1/fiddlehead.scr"
}

# Writes our licences, and those of everything in a target's program, into a folder. Further arguments
# choose its features.
write_licences() {
    local target=$1 folder=$2
    # Unoptimised, it takes many minutes over the licence files.
    provide_from_cargo cargo-about 0.9.3 cargo-about --features cli --config profile.release.opt-level=2 --config profile.release.lto=false
    cargo fetch --locked
    mkdir -p "$folder"
    cp LICENSE-* "$folder"
    cargo about generate --frozen --fail --target "$target" "${@:3}" --config assets/licences/about.toml \
        --output-file "$folder/THIRD-PARTY.txt" assets/licences/notices.hbs
    # One line stands for all our own crates.
    sed -i '0,/^  fiddlehead /!{/^  fiddlehead/d}' "$folder/THIRD-PARTY.txt"
}
