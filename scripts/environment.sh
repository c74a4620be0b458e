# shellcheck shell=bash
# Sourced by the other scripts: finds the Rust toolchain even in the shell that has just installed it.
PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin

# Where scripts/build-flint keeps FLINT, for all checkouts and profiles. It is the version that
# the flint3-sys crate carries.
flint_version=3.6.0
flint_prefix=${XDG_CACHE_HOME:-$HOME/.cache}/rformc-build/flint-$flint_version-$(uname -m)
