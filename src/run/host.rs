//! Joins the front end to the runtime and to the outside world.

use std::io;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::Stdio;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use anyhow::Context;
use rformc_frontend::{
    Answer, Bracket, Diagnostic, Holder, Host, Measure, ModuleReport, TaskReport,
};
use rformc_ir::{Command, Declarations, DollarId, ExpressionId, Location, Module, Object};
use rformc_runtime::{Error, Runtime};

use super::arguments::Arguments;
use crate::bundle::Source;
use crate::{report, system};

pub struct RunHost<'h> {
    runtime: &'h mut Runtime,
    built_in: &'h [Source<'h>],
    arguments: &'h Arguments,
    timer_start: Duration,
    /// Dropping it calls the time limit off.
    time_limit: Option<mpsc::Sender<()>>,
    /// The first failure to write the listing.
    listing_error: io::Result<()>,
}

fn answer<T>(outcome: rformc_runtime::Result<T>) -> Answer<T> {
    outcome.map_or_else(|error| Answer::Refused(error.to_string()), Answer::Known)
}

fn holder(holder: Holder) -> rformc_runtime::Holder {
    match holder {
        Holder::Expression(id) => rformc_runtime::Holder::Expression(id),
        Holder::Dollar(id) => rformc_runtime::Holder::Dollar(id),
    }
}

impl<'h> RunHost<'h> {
    pub fn new(
        runtime: &'h mut Runtime,
        built_in: &'h [Source<'h>],
        arguments: &'h Arguments,
    ) -> Self {
        Self {
            runtime,
            built_in,
            arguments,
            timer_start: Duration::ZERO,
            time_limit: None,
            listing_error: Ok(()),
        }
    }

    pub fn finish(self) -> anyhow::Result<()> {
        self.listing_error.context("cannot write the output")
    }

    fn built_in(&self, path: &Path) -> Option<&'h [u8]> {
        self.built_in.iter().find(|source| source.path() == path).map(|source| source.text)
    }

    /// The command sees all that has been written so far.
    fn shell(&mut self, command: &[u8]) -> io::Result<std::process::Command> {
        self.runtime.output().flush()?;
        let mut shell = std::process::Command::new("/bin/sh");
        shell.arg("-c").arg(system::os_str(command));
        Ok(shell)
    }
}

impl Host for RunHost<'_> {
    fn run_module(
        &mut self,
        declarations: &Declarations,
        module: Module,
        location: &Location,
    ) -> Result<ModuleReport, Diagnostic> {
        let diagnose = |error: Error| report::diagnostic_of(&error, location);
        // What has been printed is seen before a long module, and is not lost if that is killed.
        self.runtime.output().flush().map_err(|error| diagnose(error.into()))?;
        let outcome = self.runtime.run_module(declarations, &module).map_err(diagnose)?;
        drop(module);
        // SAFETY: the front end pins the only terms that it keeps, and the driver keeps none.
        unsafe { self.runtime.collect_garbage() }.map_err(diagnose)?;
        let tasks = outcome
            .tasks
            .iter()
            .map(|task| TaskReport { is_zero: task.is_zero, is_unchanged: task.is_unchanged });
        Ok(ModuleReport {
            tasks: tasks.collect(),
            redefinitions: outcome.redefinitions,
            exit_flag: outcome.exit_requested,
        })
    }

    fn execute(
        &mut self,
        declarations: &Declarations,
        command: Command,
        location: &Location,
    ) -> Result<(), Diagnostic> {
        if self.arguments.quiet && command == Command::PrintTimes {
            return Ok(());
        }
        self.runtime
            .execute(declarations, &command)
            .map_err(|error| report::diagnostic_of(&error, location))
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        // A failure to flush shows again at the end of the run.
        let _ = self.runtime.output().flush();
        report::show(&diagnostic);
    }

    fn measure(&mut self, declarations: &Declarations, measure: Measure) -> Answer<i64> {
        let runtime = &mut *self.runtime;
        answer(match measure {
            Measure::HasValue(id) => Ok(runtime.has_value(id).into()),
            Measure::IntegerIn(id) => (runtime.number_in(id).and_then(|number| number.to_i64()))
                .ok_or_else(|| {
                    Error::new(format!("{} does not hold an integer", declarations.dollar_name(id)))
                }),
            Measure::TermCount(of) => {
                runtime.term_count(declarations, holder(of)).map(|count| count as i64)
            }
            Measure::Size(of) => {
                runtime.size_in_words(declarations, holder(of)).map(|size| size as i64)
            }
            Measure::IsNumerical(of) => {
                runtime.is_numerical(declarations, holder(of)).map(i64::from)
            }
            Measure::FactorCount(of) => Ok(runtime.factor_count(holder(of)) as i64),
            Measure::Flags(id) => Ok(runtime.flags(id).into()),
            Measure::ExtraSymbolCount => Ok(runtime.extra_symbol_count().into()),
            Measure::RandomDraw => Ok(runtime.random_draw().into()),
            Measure::Milliseconds => Ok(system::processor_time().as_millis() as i64),
            Measure::TimerMilliseconds => {
                Ok((system::processor_time() - self.timer_start).as_millis() as i64)
            }
            Measure::ProcessId => Ok(std::process::id().into()),
            Measure::Threads => Ok(1),
        })
    }

    fn dollar_text(&mut self, declarations: &Declarations, variable: DollarId) -> Answer<Vec<u8>> {
        Answer::Known(self.runtime.dollar_text(declarations, variable).unwrap_or_default())
    }

    fn term_texts(
        &mut self,
        declarations: &Declarations,
        expression: ExpressionId,
    ) -> Answer<Vec<Vec<u8>>> {
        answer(self.runtime.term_texts(declarations, expression))
    }

    fn objects_in(&mut self, expression: ExpressionId) -> Answer<Vec<Object>> {
        answer(self.runtime.objects_in(expression))
    }

    fn brackets_of(
        &mut self,
        declarations: &Declarations,
        expression: ExpressionId,
    ) -> Answer<Vec<Bracket>> {
        let mut brackets = Vec::new();
        let outcome =
            self.runtime.for_each_bracket(declarations, expression, |outside, contents| {
                brackets.push(Bracket {
                    outside: std::iter::once(outside).collect(),
                    contents: contents.clone(),
                });
            });
        answer(outcome.map(|()| brackets))
    }

    fn read_file(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self.runtime.output().flush()?;
        match (std::fs::read(path), self.built_in(path)) {
            (Err(error), Some(text)) if error.kind() == io::ErrorKind::NotFound => {
                Ok(text.to_vec())
            }
            (outcome, _) => outcome,
        }
    }

    fn file_stamp(&mut self, path: &Path) -> Option<u64> {
        self.runtime.output().flush().ok()?;
        system::file_stamp(path).or_else(|| self.built_in(path).map(|_| 0))
    }

    fn print(&mut self, text: &[u8]) {
        if self.listing_error.is_ok() {
            let mut lines = text.strip_suffix(b"\n").unwrap_or(text).split(|&byte| byte == b'\n');
            self.listing_error = lines.try_for_each(|line| self.runtime.output().line(line));
        }
    }

    fn environment_variable(&mut self, name: &str) -> Option<Vec<u8>> {
        system::environment_variable(name)
    }

    fn date(&mut self) -> Answer<Vec<u8>> {
        Answer::Known(system::date().into_bytes())
    }

    fn system(&mut self, command: &[u8]) -> io::Result<i32> {
        let status = self.shell(command)?.status()?;
        Ok(status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1))
    }

    fn pipe(&mut self, command: &[u8]) -> io::Result<Vec<u8>> {
        Ok(self.shell(command)?.stdin(Stdio::inherit()).stderr(Stdio::inherit()).output()?.stdout)
    }

    fn reset_timer(&mut self) {
        self.timer_start = system::processor_time();
    }

    fn set_timeout(&mut self, seconds: u64) {
        self.time_limit = (seconds > 0).then(|| {
            let (sender, receiver) = mpsc::channel();
            std::thread::spawn(move || {
                if receiver.recv_timeout(Duration::from_secs(seconds))
                    == Err(RecvTimeoutError::Timeout)
                {
                    eprintln!(
                        "error: the time limit of {seconds} s that #timeoutafter set has passed"
                    );
                    std::process::exit(1);
                }
            });
            sender
        });
    }

    fn configure(&mut self, name: &str, value: &str) -> Result<(), String> {
        if matches!(name, "tempdir" | "tempsortdir") && self.arguments.scratch_folder().is_none() {
            if !std::path::Path::new(value).is_dir() {
                return Err(format!("the folder `{value}` for scratch files does not exist"));
            }
            self.runtime.set_scratch_folder(value.into());
        }
        Ok(())
    }
}
