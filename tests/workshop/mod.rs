//! A scratch folder with a `program.frm`, in which to compile and run it.

#![allow(dead_code, reason = "each test file uses a part of it")]

use std::fs;
use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Output, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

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

    pub fn command(&self, binary: PathBuf) -> Command {
        let mut command = Command::new(binary);
        command.current_dir(self.0.path()).env_clear().env("PATH", "");
        command
    }

    /// Unlike the compiler, it may start the usual tools.
    pub fn rform(&self, words: &[&str]) -> Command {
        let mut command = self.command(env!("CARGO_BIN_EXE_rform").into());
        command.args(words).env("PATH", std::env::var_os("PATH").unwrap_or_default());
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

/// A run whose standard input and output stay open.
pub struct Dialogue {
    child: Child,
    output: Receiver<u8>,
}

impl Dialogue {
    /// Only a run that holds back its output takes this long.
    const PATIENCE: Duration = Duration::from_secs(60);

    pub fn start(mut command: Command) -> Self {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        let pipe = std::io::BufReader::new(child.stdout.take().unwrap());
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || pipe.bytes().flatten().try_for_each(|byte| sender.send(byte)));
        Self { child, output }
    }

    pub fn process_id(&self) -> u32 {
        self.child.id()
    }

    /// Sends `input`, and checks that `reply` is what comes next.
    #[track_caller]
    pub fn expect(&mut self, input: &str, reply: &str) {
        self.child.stdin.as_mut().unwrap().write_all(input.as_bytes()).unwrap();
        let received: Vec<_> =
            reply.bytes().map_while(|_| self.output.recv_timeout(Self::PATIENCE).ok()).collect();
        assert_eq!(String::from_utf8_lossy(&received), reply);
    }

    /// Closes the input, and waits for the run to end.
    pub fn finish(mut self) -> ExitStatus {
        self.child.wait().unwrap()
    }
}

pub fn stdout(output: &Output) -> String {
    String::from_utf8_lossy(&output.stdout).into_owned()
}

pub fn stderr(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}
