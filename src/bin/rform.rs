//! The stand-in for `form` and `tform`.

fn main() -> std::process::ExitCode {
    rformc::stand_in()
}
