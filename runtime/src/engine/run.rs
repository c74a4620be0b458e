//! One pass of terms through a block: the working term, and the stack of those that wait.

use std::sync::atomic::Ordering::Relaxed;

use rformc_ir::flow::Address;
use rformc_ir::kernel::{FINISHED, Frame};
use rformc_ir::term::{Composite, Term, TermList, Terms};

use super::arrangement::Choice;
use super::helpers::HELPERS;
use super::program::Program;
use super::slots::Work;
use crate::expand::{Batch, Consumer};
use crate::machine::Machine;
use crate::operations::Effect;
use crate::{Error, Result};

/// The terms that one statement made of one term. Those of the topmost end with the stack.
struct Siblings {
    start: usize,
    next: usize,
    address: Address,
    /// Each counts as a change for the loops around it.
    are_changed: bool,
}

#[derive(Default)]
pub struct Buffers<'a> {
    pub work: Work<'a>,
    waiting: TermList,
    siblings: Vec<Siblings>,
    finished: TermList,
    pub choices: Vec<Choice>,
    pub saved: TermList,
}

/// Kernels see only the first field.
#[repr(C)]
pub struct Run<'r, 'a> {
    pub frame: Frame,
    pub machine: &'r mut Machine<'a>,
    pub program: &'r Program<'a>,
    consumer: &'r mut Consumer<'r, 'a>,
    pub buffers: Box<Buffers<'a>>,
    error: Option<Error>,
}

/// Takes normal terms through the program from `address` on, and gives the results to `consumer`.
pub fn run_terms<'a>(
    machine: &mut Machine<'a>,
    program: &Program<'a>,
    (address, are_changed): (Address, bool),
    terms: Terms<'_>,
    consumer: &mut Consumer<'_, 'a>,
) -> Result<()> {
    if program.entries[address].is_end {
        return consumer(machine, terms);
    }
    machine.state.memory.check_stack()?;
    Run::with(machine, program, consumer, |run| {
        run.buffers.waiting.append(terms);
        run.wait(0, address, are_changed);
        let mut address = run.next_term();
        while address != FINISHED && run.error.is_none() {
            address = program.region(address as Address, run.machine).call(run, address);
        }
        Batch::draining(&mut run.buffers.finished, run.consumer).drain(run.machine)
    })
}

impl<'r, 'a> Run<'r, 'a> {
    fn with<T>(
        machine: &mut Machine<'a>,
        program: &Program<'a>,
        consumer: &mut Consumer<'_, 'a>,
        body: impl FnOnce(&mut Run<'_, 'a>) -> Result<T>,
    ) -> Result<T> {
        let frame = Frame {
            term: std::ptr::null_mut(),
            contents: 0,
            changed_loops: 0,
            matched: 0,
            position: machine.state.profiler.position(),
            helpers: HELPERS.as_ptr(),
        };
        let buffers = machine.caches.spare_buffers.pop().unwrap_or_default();
        let outer_position = machine.state.profiler.position().load(Relaxed);
        let mut run = Run { frame, machine, program, consumer, buffers, error: None };
        let outcome = body(&mut run);
        let result = run.error.take().map_or(outcome, Err)?;
        run.machine.caches.spare_buffers.push(run.buffers);
        machine.state.profiler.position().store(outer_position, Relaxed);
        Ok(result)
    }

    /// A run outside any program, in which routines can be called on one term.
    pub fn on_term<T>(
        machine: &mut Machine<'a>,
        term: Term<'_>,
        body: impl FnOnce(&mut Run<'_, 'a>) -> Result<T>,
    ) -> Result<T> {
        Self::with(machine, &Program::default(), &mut |_, _| Ok(()), |run| {
            run.work_on(term);
            body(run)
        })
    }

    pub fn as_frame(&mut self) -> *mut Frame {
        std::ptr::from_mut(self).cast()
    }

    /// # Safety
    ///
    /// `frame` must come from [`Self::as_frame`], whose borrow must still last.
    #[inline]
    pub unsafe fn of_frame(frame: *mut Frame) -> &'r mut Self {
        // SAFETY: the frame is the first field of a run, as the caller promises.
        unsafe { &mut *frame.cast() }
    }

    #[inline]
    pub fn term(&self) -> Term<'_> {
        Term::at(self.buffers.work.term.words())
    }

    #[inline]
    pub fn work_on(&mut self, term: Term<'_>) {
        Self::load(&mut self.frame, &mut self.buffers.work.term, term);
    }

    #[inline]
    fn load(frame: &mut Frame, buffer: &mut TermList, term: Term<'_>) {
        buffer.clear();
        buffer.push(term);
        frame.term = buffer.words_mut().as_mut_ptr();
        frame.term.expose_provenance();
        frame.contents = term.contents();
    }

    pub fn position(&self) -> Address {
        self.machine.state.profiler.position().load(Relaxed) as Address
    }

    /// A kernel cannot unwind. So an error is kept here, the kernel gets a harmless value, and the
    /// run ends when it next asks for a term.
    #[inline]
    pub fn or_stop<T>(&mut self, outcome: Result<T>, harmless: T) -> T {
        outcome.unwrap_or_else(|error| {
            self.stop(error);
            harmless
        })
    }

    #[cold]
    fn stop(&mut self, error: Error) {
        let location = self.program.flow.locations.get(self.position()).copied().flatten();
        self.error.get_or_insert(error.at(location));
        self.frame.matched = 0;
    }

    #[inline]
    pub fn has_stopped(&self) -> bool {
        self.error.is_some()
    }

    /// The terms from word `start` of the stack on are to go on at `address`.
    #[inline]
    fn wait(&mut self, start: usize, address: Address, are_changed: bool) {
        if self.buffers.waiting.words().len() > start {
            self.buffers.siblings.push(Siblings { start, next: start, address, are_changed });
        }
    }

    #[inline]
    pub fn next_term(&mut self) -> u64 {
        let Buffers { work, waiting, siblings, .. } = &mut *self.buffers;
        let Some(top) = siblings.last_mut().filter(|_| self.error.is_none()) else {
            return FINISHED;
        };
        let term = Term::at(&waiting.words()[top.next..]);
        Self::load(&mut self.frame, &mut work.term, term);
        if top.are_changed {
            self.frame.changed_loops = u64::MAX;
        }
        top.next += term.words().len();
        let address = top.address;
        if top.next == waiting.words().len() {
            waiting.words_mut().truncate(top.start);
            siblings.pop();
        }
        address as u64
    }

    #[inline]
    pub fn emit(&mut self) -> u64 {
        let Buffers { work, finished, .. } = &mut *self.buffers;
        finished.push(Term::at(work.term.words()));
        let outcome = Batch::draining(finished, self.consumer).relieve(self.machine);
        self.or_stop(outcome, ());
        self.next_term()
    }

    /// Replaces the working term by the normal terms that `make` gives, which go on at `address`.
    #[inline]
    pub fn produce(
        &mut self,
        address: Address,
        effect: Effect,
        make: impl FnOnce(&mut Work<'a>, &mut Machine<'a>, &mut Batch<'_, 'a>) -> Result<()>,
    ) -> Result<()> {
        let (Buffers { work, waiting, finished, .. }, machine) =
            (&mut *self.buffers, &mut *self.machine);
        machine.context.effect = machine.context.effect.max(effect);
        let (program, consumer, are_changed) =
            (self.program, &mut *self.consumer, effect >= Effect::Acted);
        let is_profiled = machine.state.profiler.is_enabled();
        if program.entries[address].is_end && !is_profiled {
            return make(work, machine, &mut Batch::draining(finished, consumer));
        }
        let (start, position) =
            (waiting.words().len(), machine.state.profiler.position().load(Relaxed));
        let count = |terms_in: u64, terms: Terms<'_>| {
            if let Some(entry) = program.entries.get(position as usize).filter(|_| is_profiled) {
                let (so_far_in, so_far_out) = entry.counts.get();
                entry.counts.set((so_far_in + terms_in, so_far_out + terms.count() as u64));
            }
        };
        let mut run_now = |machine: &mut Machine<'a>, terms: Terms<'_>| {
            count(0, terms.clone());
            // This run keeps its stack, the terms, and the two buffers in which they were made.
            let held = 8 * (start + 3 * terms.0.len());
            machine.context.held_bytes += held;
            check_growth(0, machine)?;
            let outcome = run_terms(machine, program, (address, true), terms, consumer);
            machine.context.held_bytes -= held;
            outcome
        };
        let mut batch = if are_changed {
            Batch::overflowing(waiting, &mut run_now)
        } else {
            Batch::keeping(waiting)
        };
        make(work, machine, &mut batch)?;
        count(1, Terms(&waiting.words()[start..]));
        check_growth(8 * waiting.words().len(), machine)?;
        self.wait(start, address, are_changed);
        Ok(())
    }

    /// Takes terms through the rest of the program before the working term goes any further.
    pub fn run_at_once(&mut self, address: Address, terms: Terms<'_>) -> Result<()> {
        run_terms(self.machine, self.program, (address, true), terms, self.consumer)
    }
}

#[inline]
fn check_growth(waiting_bytes: usize, machine: &Machine<'_>) -> Result<()> {
    let bytes = waiting_bytes + machine.context.held_bytes + Composite::total_bytes();
    if bytes > machine.state.memory.working_bytes() { Err(runaway()) } else { Ok(()) }
}

#[cold]
pub fn runaway() -> Error {
    Error::new(
        "the terms that this statement makes have outgrown the memory budget; does a loop never end?",
    )
}
