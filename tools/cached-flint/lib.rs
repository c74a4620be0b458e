//! This crate has no code. Cargo joins the features of all crates that it builds together, so in a
//! checkout `flint3-sys` asks for the cached FLINT (see `.cargo/config.toml`). `cargo install`
//! builds `rformc` alone, and `flint3-sys` then builds FLINT itself.
