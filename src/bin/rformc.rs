//! The compiler. The executables that it writes are copies of it.

fn main() -> std::process::ExitCode {
    rformc::compiler()
}
