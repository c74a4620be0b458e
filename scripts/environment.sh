# shellcheck shell=bash
# Sourced by the other scripts: finds the Rust toolchain even in the shell that has just installed it.
PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
