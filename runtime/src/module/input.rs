//! Takes the terms of an expression, old or newly defined, through the statements.

use rformc_ir::term::{OwnedCall, Parts, Term, TermList, Terms};
use rformc_ir::{FunctionId, Input, Task};

use super::Pass;
use super::gathering::{to_result, with_dummies_in_order};
use crate::engine::run_terms;
use crate::expand::{Batch, Env, Outlet, Sink};
use crate::machine::Machine;
use crate::normal::{AFTER_ORDERED, Replacement};
use crate::sort::Combiner;
use crate::storage::{Arrangement, Expression};
use crate::{Result, dummies};

/// Where terms cannot be shared once they have begun, the input goes out in so many pieces.
const PIECES: usize = 16;

/// The sink for terms that are to go through the statements.
fn to_statements(machine: &mut Machine<'_>, terms: Terms<'_>) -> Result<()> {
    let mut renumbered = TermList::new();
    let terms = with_dummies_in_order(terms, &mut renumbered, machine)?;
    let run = |machine: &mut Machine<'_>, terms: Terms<'_>| {
        let program = machine.program();
        run_terms(machine, &program, (0, false), terms, Outlet::Shared(&to_result))
    };
    if machine.seat.is_none() || machine.may_split_terms() {
        return run(machine, terms);
    }
    let pieces = terms.clone().pieces(terms.0.len() / PIECES);
    machine.share(pieces.len(), &|machine, piece| run(machine, pieces[piece].clone()))
}

fn feed<'a>(
    machine: &mut Machine<'a>,
    produce: impl FnOnce(&mut Machine<'a>, &mut Batch<'_, 'a>) -> Result<()>,
) -> Result<()> {
    let mut terms = TermList::new();
    let mut batch = Batch::draining(&mut terms, Outlet::Shared(&to_statements));
    batch.runs_statements = true;
    produce(machine, &mut batch)?;
    batch.finish(machine)
}

impl Pass<'_> {
    pub(super) fn read(
        self,
        task: &Task,
        input: Option<&Expression>,
        machine: &mut Machine<'_>,
    ) -> Result<()> {
        match (&task.input, input) {
            (_, Some(input)) => machine.share(input.store().chunk_count(), &|machine, at| {
                self.read_chunk(input, at, machine)
            }),
            (Input::Definition(expr, location), _) => feed(machine, |machine, batch| {
                let outcome = machine.expand_around(&[], expr, Env::default(), &[], batch);
                outcome.map_err(|error| error.at(Some(location)))
            }),
            (Input::Spectator(id), _) => {
                // What the statements send to it arrives only after this expression.
                let Some(spectator) = machine.state.spectators.remove(id) else { return Ok(()) };
                let outcome = machine.share(spectator.chunk_count(), &|machine, at| {
                    let chunk = spectator.chunk(at)?;
                    feed(machine, |machine, batch| {
                        machine.multiply_terms(Term::ONE, 0, chunk.iter(), batch)
                    })
                });
                machine.state.spectators.insert(*id, spectator);
                outcome
            }
            (Input::Current, None) => unreachable!("the contents were looked up"),
        }
    }

    fn read_chunk(self, input: &Expression, at: usize, machine: &mut Machine<'_>) -> Result<()> {
        let (then, now) = (&input.arrangement, self.arrangement);
        if input.bracketing().is_some() {
            if self.module.keep_brackets {
                return self.read_outsides(input, at, machine);
            } else if let Some(function) = self.module.collect {
                return collect(input, at, function, machine);
            }
        }
        let chunk = input.store().chunk(at)?;
        if (then.revision, then.poly_fun, then.poly_rat_fun)
            == (now.revision, now.poly_fun, now.poly_rat_fun)
        {
            return to_statements(machine, chunk.iter());
        }
        let mut refresher = Refresher::new(input, now);
        feed(machine, |machine, batch| {
            chunk.iter().try_for_each(|term| refresher.refresh(term, machine, batch))
        })
    }

    /// `Keep Brackets`: the statements see each outside once, and the contents not at all.
    fn read_outsides(self, input: &Expression, at: usize, machine: &mut Machine<'_>) -> Result<()> {
        let mut brackets = Vec::new();
        input.for_each_bracket_of(at..at + 1, machine.declarations, |outside, contents| {
            brackets.push((TermList::from_iter([outside]), contents.clone()));
            Ok(())
        })?;
        let size = brackets.len().div_ceil(4 * PIECES).max(1);
        machine.share(brackets.len().div_ceil(size), &|machine, piece| {
            let mut refresher = Refresher::new(input, self.arrangement);
            for (outside, contents) in brackets[piece * size..].iter().take(size) {
                let mut outsides = TermList::new();
                machine.context.scene.bracket_terms = contents.iter().count() as u64;
                if input.has_dummies {
                    let highest = contents.iter().chain(outside).map(dummies::highest).max();
                    machine.context.scene.fixed_dummies = highest.unwrap_or(0);
                }
                let outside = Term::at(outside.words());
                refresher.refresh(outside, machine, &mut Batch::keeping(&mut outsides))?;
                let times_contents: &Sink<'_> =
                    &|machine, terms| self.multiply(terms, contents, machine);
                let program = machine.program();
                run_terms(
                    machine,
                    &program,
                    (0, false),
                    outsides.iter(),
                    Outlet::Shared(times_contents),
                )?;
            }
            machine.context.scene.fixed_dummies = 0;
            Ok(())
        })
    }

    fn multiply(
        self,
        outsides: Terms<'_>,
        contents: &TermList,
        machine: &mut Machine<'_>,
    ) -> Result<()> {
        let is_worth_adding = machine.context.scene.bracket_terms >= 3
            && !self.finds_divergence()
            && outsides.clone().nth(3).is_some();
        let added = is_worth_adding.then(|| {
            let mut combiner = Combiner::default();
            combiner.add(outsides.clone());
            combiner.into_list()
        });
        let mut products = TermList::roomy();
        let mut batch = Batch::draining(&mut products, Outlet::Shared(&to_result));
        for outside in added.as_ref().map_or(outsides, TermList::iter) {
            machine.multiply_terms(outside, AFTER_ORDERED, contents.iter(), &mut batch)?;
        }
        batch.finish(machine)
    }
}

/// `Collect`: the contents of each bracket become the argument of a function.
fn collect(
    input: &Expression,
    at: usize,
    function: FunctionId,
    machine: &mut Machine<'_>,
) -> Result<()> {
    feed(machine, |machine, batch| {
        input.for_each_bracket_of(at..at + 1, machine.declarations, |outside, contents| {
            let mut parts = Parts::of(outside);
            parts.calls.push(OwnedCall::new(function, &[machine.argument(contents)?]));
            machine.normalize_parts(parts, batch)
        })
    })
}

/// Normalises stored terms anew where the declarations have changed since their sort.
struct Refresher {
    arguments: Option<Replacement>,
    raw: TermList,
}

impl Refresher {
    fn new(input: &Expression, now: &Arrangement) -> Self {
        let is_stale = input.arrangement.revision != now.revision;
        Self { arguments: is_stale.then(Replacement::renormalizing), raw: TermList::new() }
    }

    fn refresh<'a>(
        &mut self,
        term: Term<'_>,
        machine: &mut Machine<'a>,
        batch: &mut Batch<'_, 'a>,
    ) -> Result<()> {
        let Some(arguments) = &mut self.arguments else {
            return machine.normalize_into(term, batch);
        };
        self.raw.clear();
        machine.replace_raw(term, arguments, &mut self.raw)?;
        machine.multiply_terms(Term::ONE, 0, self.raw.iter(), batch)
    }
}
