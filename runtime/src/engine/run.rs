//! One pass of terms through a block: the working term, and the stack of those that wait.

use std::sync::atomic::Ordering::Relaxed;

use rformc_ir::analysis::Observation;
use rformc_ir::flow::Address;
use rformc_ir::kernel::{FINISHED, Frame};
use rformc_ir::term::{Composite, Term, TermList, Terms};

use super::arrangement::Choice;
use super::helpers::HELPERS;
use super::pools::Pools;
use super::program::Program;
use super::slots::Work;
use crate::expand::{Batch, Outlet};
use crate::machine::Machine;
use crate::operations::Effect;
use crate::{Error, Result};

/// How finely the terms that one statement made are shared among threads.
const PIECES_PER_GROUP: usize = 24;

/// The terms that one statement made of one term. Those of the topmost end with the stack.
struct Siblings {
    start: usize,
    next: usize,
    address: Address,
    /// Each counts as a change for the loops around it.
    are_changed: bool,
    /// These or some below them inherit what the loops have seen of the terms before them, which
    /// must therefore neither wait in a pool nor go to another thread.
    has_heirs: bool,
    /// They are the input, of which the caller wants to hear what stays untouched.
    are_watched: bool,
}

/// All pools of a run together hold at most this share of the budget, and this many bytes.
const POOLS_IN_BUDGET: usize = 32;
const POOLED_BYTES: std::ops::Range<usize> = 1 << 17..8 << 20;
/// Pools gain more than other threads could from waiting terms of less than this size.
const LEAST_SHARED_WHILE_POOLING: usize = 1 << 16;

#[derive(Default)]
pub struct Buffers<'a> {
    pub work: Work<'a>,
    waiting: TermList,
    siblings: Vec<Siblings>,
    pools: Pools,
    finished: TermList,
    /// Where the watched terms that have come through untouched start in the input.
    untouched: Vec<usize>,
    pub choices: Vec<Choice>,
    pub saved: TermList,
}

/// Kernels see only the first field.
#[repr(C)]
pub struct Run<'r, 'a> {
    pub frame: Frame,
    pub machine: &'r mut Machine<'a>,
    pub program: &'r Program<'a>,
    outlet: Outlet<'r, 'a>,
    pub buffers: Box<Buffers<'a>>,
    /// Where the working term starts in the input, if it is a watched one.
    origin: Option<usize>,
    error: Option<Error>,
}

/// Takes normal terms through the program from `address` on, and gives the results to `outlet`.
pub fn run_terms<'a>(
    machine: &mut Machine<'a>,
    program: &Program<'a>,
    (address, are_changed): (Address, bool),
    terms: Terms<'_>,
    mut outlet: Outlet<'_, 'a>,
) -> Result<()> {
    if program.entries[address].is_end {
        return outlet.accept(machine, terms);
    }
    machine.state.stack.check()?;
    let input =
        Siblings { start: 0, next: 0, address, are_changed, has_heirs: false, are_watched: false };
    Run::with(machine, program, outlet, |run| run.take_through(terms, input))
}

/// As [`run_terms`] for the whole module. Terms that no statement touches may instead be given to
/// `spare`, in their order, by the word at which they start.
pub fn run_watched<'a>(
    machine: &mut Machine<'a>,
    terms: Terms<'_>,
    outlet: Outlet<'_, 'a>,
    mut spare: impl FnMut(usize),
) -> Result<()> {
    let program = machine.program();
    if program.is_empty() {
        terms.fold(0, |start, term| {
            spare(start);
            start + term.words().len()
        });
        return Ok(());
    }
    let input = Siblings {
        start: 0,
        next: 0,
        address: 0,
        are_changed: false,
        has_heirs: false,
        are_watched: true,
    };
    Run::with(machine, &program, outlet, |run| {
        run.take_through(terms, input)?;
        run.buffers.untouched.drain(..).for_each(spare);
        Ok(())
    })
}

impl<'r, 'a> Run<'r, 'a> {
    fn with<T>(
        machine: &mut Machine<'a>,
        program: &Program<'a>,
        mut outlet: Outlet<'_, 'a>,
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
        machine.context.runs += 1;
        let mut run = Run {
            frame,
            machine,
            program,
            outlet: outlet.reborrow(),
            buffers,
            origin: None,
            error: None,
        };
        let outcome = body(&mut run);
        run.machine.context.runs -= 1;
        let result = run.error.take().map_or(outcome, Err)?;
        run.machine.caches.spare_buffers.push(run.buffers);
        machine.state.profiler.position().store(outer_position, Relaxed);
        Ok(result)
    }

    fn take_through(&mut self, terms: Terms<'_>, input: Siblings) -> Result<()> {
        self.buffers.waiting.append(terms);
        if !self.buffers.waiting.is_empty() {
            self.buffers.siblings.push(input);
        }
        let (program, mut address) = (self.program, self.next_term());
        while address != FINISHED && self.error.is_none() {
            address = program.region(address as Address, self.machine)?.call(self, address);
        }
        self.buffers.pools.reset();
        Batch::draining(&mut self.buffers.finished, self.outlet.reborrow()).drain(self.machine)
    }

    /// A run outside any program, in which routines can be called on one term.
    pub fn on_term<T>(
        machine: &mut Machine<'a>,
        term: Term<'_>,
        body: impl FnOnce(&mut Run<'_, 'a>) -> Result<T>,
    ) -> Result<T> {
        Self::with(machine, &Program::default(), Outlet::Own(&mut |_, _| Ok(())), |run| {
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
        let location = self.program.location(self.position());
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
            let has_heirs = !are_changed || self.has_heirs();
            let group = Siblings {
                start,
                next: start,
                address,
                are_changed,
                has_heirs,
                are_watched: false,
            };
            self.buffers.siblings.push(group);
        }
    }

    #[inline]
    fn has_heirs(&self) -> bool {
        self.buffers.siblings.last().is_some_and(|top| top.has_heirs)
    }

    #[inline]
    fn may_pool(&self) -> bool {
        self.machine.context.may_merge && !self.has_heirs()
    }

    /// Sends the terms of a pool on their way.
    fn empty_pool(&mut self, address: Address) -> Result<()> {
        let keeps_zeros = self.machine.context.observation != Observation::Nothing;
        let deferred = self.buffers.pools.take_deferred(address, keeps_zeros);
        if !deferred.is_empty() {
            self.produce(address, Effect::Changed, |_, machine, batch| {
                machine.multiply_deferred(deferred.iter(), batch)
            })?;
        }
        let Buffers { waiting, pools, .. } = &mut *self.buffers;
        let start = waiting.words().len();
        pools.empty(address, &self.program.entries[address].trial, keeps_zeros, waiting);
        self.wait(start, address, true);
        Ok(())
    }

    /// The more terms wait, the smaller the pools are kept, so that the two together stay bounded.
    #[inline]
    fn relieve_pools(&mut self) -> Result<()> {
        let Buffers { waiting, pools, .. } = &*self.buffers;
        if pools.bytes() < POOLED_BYTES.start {
            return Ok(());
        }
        let room =
            POOLED_BYTES.end.min(self.machine.state.memory.working_bytes() / POOLS_IN_BUDGET);
        let held = size_of_val(waiting.words()) + self.machine.context.held_bytes;
        match pools.bytes() + held / 4 > room {
            true => pools.fullest().map_or(Ok(()), |address| self.empty_pool(address)),
            false => Ok(()),
        }
    }

    /// Leaves the sums that the matches have put in to be multiplied out later, if that may pay.
    #[inline]
    pub fn defer(&mut self, address: Address) -> Result<bool> {
        if self.buffers.work.slots.len() < 2 || !self.may_pool() {
            return Ok(false);
        }
        let Buffers { work, pools, .. } = &mut *self.buffers;
        let Some(term) = work.with_deferred_factors(self.machine)? else { return Ok(false) };
        pools.add(self.program.entries[address].meeting_point, term, true);
        self.machine.context.effects.on_terms = Effect::Changed;
        if self.machine.state.profiler.is_enabled() {
            self.program.count(self.position(), 1, Terms(&[]));
        }
        self.relieve_pools().map(|()| true)
    }

    #[inline(never)]
    fn turn_to_pools(&mut self) -> Result<()> {
        while self.buffers.siblings.is_empty()
            && !self.has_stopped()
            && let Some(address) = self.buffers.pools.earliest()
        {
            self.empty_pool(address)?;
        }
        Ok(())
    }

    #[inline]
    pub fn next_term(&mut self) -> u64 {
        if self.machine.pulse.count() {
            let outcome = self.share_waiting_terms();
            self.or_stop(outcome, ());
        }
        if self.buffers.siblings.is_empty() {
            let outcome = self.turn_to_pools();
            self.or_stop(outcome, ());
        }
        let Buffers { work, waiting, siblings, .. } = &mut *self.buffers;
        let Some(top) = siblings.last_mut().filter(|_| self.error.is_none()) else {
            return FINISHED;
        };
        let term = Term::at(&waiting.words()[top.next..]);
        Self::load(&mut self.frame, &mut work.term, term);
        if top.are_changed {
            self.frame.changed_loops = u64::MAX;
        }
        self.origin = top.are_watched.then_some(top.next);
        top.next += term.words().len();
        let address = top.address;
        if top.next == waiting.words().len() {
            waiting.words_mut().truncate(top.start);
            siblings.pop();
        }
        address as u64
    }

    /// If other threads are idle, takes all waiting terms to their end with their help.
    #[cold]
    fn share_waiting_terms(&mut self) -> Result<()> {
        let (is_held, machine) = (self.has_heirs() || self.has_stopped(), &mut *self.machine);
        let Buffers { waiting, siblings, pools, .. } = &mut *self.buffers;
        let held = size_of_val(waiting.words());
        let is_pooling = pools.bytes() > 0 && held < LEAST_SHARED_WHILE_POOLING;
        let is_wanted = machine.beat()? && machine.may_split_terms() && !is_held && !is_pooling;
        let Some(sink) = self.outlet.sink().filter(|_| is_wanted && machine.state.stack.is_ample())
        else {
            return Ok(());
        };
        let (mut items, mut end) = (Vec::new(), waiting.words().len());
        for group in siblings.iter().rev() {
            let terms = Terms(&waiting.words()[group.next..end]);
            let pieces = terms.clone().pieces(terms.0.len() / PIECES_PER_GROUP);
            items.extend(pieces.into_iter().map(|terms| (terms, group.address, group.are_changed)));
            end = group.start;
        }
        if items.len() < 2 {
            return Ok(());
        }
        machine.context.held_bytes += held;
        machine.share(items.len(), &|machine, item| {
            let (terms, address, are_changed) = items[item].clone();
            let program = machine.program();
            run_terms(machine, &program, (address, are_changed), terms, Outlet::Shared(sink))
        })?;
        machine.context.held_bytes -= held;
        waiting.clear();
        siblings.clear();
        Ok(())
    }

    #[inline]
    pub fn emit(&mut self) -> u64 {
        let Buffers { work, finished, untouched, .. } = &mut *self.buffers;
        if let Some(start) = self.origin {
            untouched.push(start);
            return self.next_term();
        }
        finished.push(Term::at(work.term.words()));
        let outcome = Batch::draining(finished, self.outlet.reborrow()).relieve(self.machine);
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
        let (Buffers { work, waiting, finished, pools, .. }, machine) =
            (&mut *self.buffers, &mut *self.machine);
        machine.context.effects.on_terms = machine.context.effects.on_terms.max(effect);
        let (program, outlet, are_changed) =
            (self.program, &mut self.outlet, effect >= Effect::Acted);
        let is_profiled = machine.state.profiler.is_enabled();
        if program.entries[address].is_end && !is_profiled {
            return make(work, machine, &mut Batch::draining(finished, outlet.reborrow()));
        }
        let start = waiting.words().len();
        let step = Step {
            from: machine.state.profiler.position().load(Relaxed) as Address,
            address,
            start: start + pools.bytes() / 8,
        };
        let (mut run_here, run_anywhere);
        let mut batch = match outlet.sink() {
            _ if !are_changed => Batch::keeping(waiting),
            Some(sink) => {
                run_anywhere = sink_of(move |machine, terms| {
                    step.run_now(machine, &machine.program(), terms, Outlet::Shared(sink))
                });
                Batch::overflowing(waiting, Outlet::Shared(&run_anywhere))
            }
            None => {
                run_here = |machine: &mut Machine<'a>, terms: Terms<'_>| {
                    step.run_now(machine, program, terms, outlet.reborrow())
                };
                Batch::overflowing(waiting, Outlet::Own(&mut run_here))
            }
        };
        batch.cutoff = program.entries[address].cutoff;
        make(work, machine, &mut batch)?;
        if is_profiled {
            program.count(step.from, 1, Terms(&waiting.words()[start..]));
        }
        check_growth(8 * waiting.words().len(), machine)?;
        let (address, is_end) =
            (program.entries[address].meeting_point, program.entries[address].is_end);
        if effect == Effect::Changed
            && !is_end
            && self.may_pool()
            && program.entries[address].trial.admits()
        {
            let Buffers { waiting, pools, .. } = &mut *self.buffers;
            pools.add(address, Terms(&waiting.words()[start..]), false);
            waiting.words_mut().truncate(start);
            return self.relieve_pools();
        }
        self.wait(start, address, are_changed);
        Ok(())
    }

    /// Takes terms through the rest of the program before the working term goes any further.
    pub fn run_at_once(&mut self, address: Address, terms: Terms<'_>) -> Result<()> {
        run_terms(self.machine, self.program, (address, true), terms, self.outlet.reborrow())
    }
}

/// Lets a closure's lifetimes be inferred as those of a [`crate::expand::Sink`].
fn sink_of<F: Fn(&mut Machine<'_>, Terms<'_>) -> Result<()> + Sync>(sink: F) -> F {
    sink
}

/// The way of the terms that a statement makes.
#[derive(Clone, Copy)]
struct Step {
    from: Address,
    address: Address,
    /// How many words are waiting already.
    start: usize,
}

impl Step {
    /// For terms that are too many to wait.
    fn run_now<'a>(
        self,
        machine: &mut Machine<'a>,
        program: &Program<'a>,
        terms: Terms<'_>,
        outlet: Outlet<'_, 'a>,
    ) -> Result<()> {
        if machine.state.profiler.is_enabled() {
            program.count(self.from, 0, terms.clone());
        }
        // The outer run keeps its stack, the terms, and the two buffers in which they were made.
        let held = 8 * (self.start + 3 * terms.0.len());
        machine.context.held_bytes += held;
        check_growth(0, machine)?;
        let outcome = run_terms(machine, program, (self.address, true), terms, outlet);
        machine.context.held_bytes -= held;
        outcome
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
