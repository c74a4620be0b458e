//! A scratch folder with a `program.frm`, in which to compile and run it.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

pub struct Workshop(TempDir);

impl Workshop {
    pub fn new(program: impl AsRef<[u8]>) -> Self {
        let workshop = Self(TempDir::new().unwrap());
        fs::write(workshop.path("program.frm"), program).unwrap();
        workshop
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, binary: PathBuf) -> Command {
        let mut command = Command::new(binary);
        command.current_dir(self.0.path()).env_clear().env("PATH", "");
        command
    }

    pub fn try_compile(&self, flags: &[&str]) -> Output {
        let mut compiler = self.command(env!("CARGO_BIN_EXE_rformc").into());
        compiler.arg("program.frm").args(flags).output().unwrap()
    }

    pub fn compile(&self, flags: &[&str]) -> Output {
        let output = self.try_compile(flags);
        assert!(output.status.success(), "{}", stderr(&output));
        output
    }

    pub fn run(&self, flags: &[&str]) -> Output {
        self.command(self.path("program")).arg("-q").args(flags).output().unwrap()
    }

    /// What a successful run prints, without its layout.
    pub fn result(&self, flags: &[&str]) -> String {
        let output = self.run(flags);
        assert!(output.status.success(), "{}", stderr(&output));
        stdout(&output).split_whitespace().collect()
    }
}

pub fn stdout(output: &Output) -> String {
    String::from_utf8_lossy(&output.stdout).into_owned()
}

pub fn stderr(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}
