//! Runs a module: each expression is read, taken through the statements, and sorted.

mod factorized;

use std::rc::Rc;

use rformc_ir::analysis::{self, Observation};
use rformc_ir::term::{OwnedCall, Parts, Term, TermList, Terms};
use rformc_ir::visibility::{looks_at, prints_terms};
use rformc_ir::{Bracketing, Declarations, Input, Module, Object, RatioMode, RedefinitionId, Task};

use crate::algebra::modulus::push_reduced;
use crate::engine::{Program, run_terms};
use crate::expand::{Batch, Consumer, Env};
use crate::machine::Machine;
use crate::normal::{AFTER_ORDERED, Replacement};
use crate::operations::Effect;
use crate::order::TermOrder;
use crate::output::{self, SortReport};
use crate::profile::Phase;
use crate::sort::{Combiner, Sorter};
use crate::state::State;
use crate::storage::{Arrangement, Expression, TermStore};
use crate::{Result, dummies};

/// What a module has done that its caller may need to know.
#[derive(Clone, Debug, Default)]
pub struct ModuleOutcome {
    /// In the order of their last firing.
    pub redefinitions: Vec<RedefinitionId>,
    pub tasks: Vec<TaskOutcome>,
    pub exit_requested: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct TaskOutcome {
    pub is_zero: bool,
    pub is_unchanged: bool,
}

/// A machine for the module, and its statements made ready.
pub fn prepare<'a>(
    module: &'a Module,
    declarations: &'a Declarations,
    state: &'a mut State,
) -> Result<(Machine<'a>, Program<'a>)> {
    let mut machine = Machine::new(declarations, state);
    let context = &mut machine.context;
    context.observation = analysis::observation(&module.statements);
    // A product of PolyFuns can vanish, and the terms of a divergence must not cancel on their way.
    let mode = declarations.poly_rat_fun.map(|ratio| ratio.mode);
    let counts_terms = mode.is_none() && context.observation == Observation::Everything;
    context.eager_poly_fun =
        declarations.poly_fun.filter(|&id| counts_terms || looks_at(&module.statements, id));
    context.joined_terms =
        mode.filter(|_| prints_terms(&module.statements)).map(|_| Default::default());
    if let Some(RatioMode::Divergence(_)) = mode {
        context.observation = Observation::Everything;
    }
    for task in &module.tasks {
        if let Input::Definition(expr, _) = &task.input
            && !machine.state.expressions.contains_key(&task.expression)
        {
            context.definitions.insert(task.expression, expr);
        }
    }
    let program = Program::new(&module.statements, &mut machine)?;
    Ok((machine, program))
}

pub fn run(
    module: &Module,
    declarations: &Declarations,
    state: &mut State,
) -> Result<ModuleOutcome> {
    state.profiler.enter(Phase::Compiling);
    let (mut machine, program) = prepare(module, declarations, state)?;
    let arrangement = Arrangement {
        bracketing: module
            .bracketing
            .as_ref()
            .map(|bracketing| with_poly_fun_inside(bracketing, declarations)),
        factor_count: None,
        poly_fun: declarations.poly_fun,
        poly_rat_fun: declarations.poly_rat_fun,
        sort_mode: declarations.settings.sort,
        revision: declarations.revision,
    };
    let pass = Pass { module, program: &program, arrangement: &arrangement };
    let mut tasks = Vec::with_capacity(module.tasks.len());
    let outcome = module.tasks.iter().try_for_each(|task| {
        if !machine.context.exit_requested {
            tasks.push(pass.run_and_convert(task, &mut machine)?);
        }
        Result::Ok(())
    });
    program.report_to(&mut machine.state.profiler);
    outcome?;
    if machine.context.exit_requested {
        return Ok(ModuleOutcome { exit_requested: true, ..ModuleOutcome::default() });
    }

    output::note_space(&mut machine, module)?;
    machine.state.expressions.extend(machine.context.results.drain());
    machine.state.profiler.enter(Phase::Printing);
    output::print_expressions(&mut machine, &module.prints)?;
    for id in &module.dropped {
        machine.state.expressions.remove(id);
        machine.state.flags.remove(id);
    }
    let context = machine.context;
    Ok(ModuleOutcome { redefinitions: context.redefinitions, tasks, exit_requested: false })
}

/// The brackets of a sort must not change when the PolyFun is switched off later.
fn with_poly_fun_inside(bracketing: &Bracketing, declarations: &Declarations) -> Bracketing {
    let (mut bracketing, poly_fun) =
        (bracketing.clone(), declarations.poly_fun.map(Object::Function));
    bracketing.objects.retain(|&object| Some(object) != poly_fun);
    if bracketing.inverted {
        bracketing.objects.extend(poly_fun);
    }
    bracketing
}

struct Pass<'p, 'a> {
    module: &'a Module,
    program: &'p Program<'a>,
    arrangement: &'p Arrangement,
}

impl<'a> Pass<'_, 'a> {
    fn finds_divergence(&self) -> bool {
        matches!(
            self.arrangement.poly_rat_fun.map(|ratio| ratio.mode),
            Some(RatioMode::Divergence(_))
        )
    }

    fn run(&self, task: &'a Task, machine: &mut Machine<'a>) -> Result<TaskOutcome> {
        machine.state.profiler.enter(Phase::Input);
        machine.context.expression = Some(task.expression);
        machine.context.effect = Effect::Untouched;
        let input = match task.input {
            Input::Current => Some(machine.expression(task.expression)?),
            _ => None,
        };
        let is_idle =
            self.program.is_empty() && self.module.collect.is_none() && !self.finds_divergence();
        let (result, generated_terms) = match &input {
            Some(input)
                if is_idle && !input.has_dummies && input.arrangement == *self.arrangement =>
            {
                (Rc::clone(input), input.term_count())
            }
            _ => self.sort(machine, |machine, sorter| {
                self.read(task, input.as_deref(), machine, sorter)
            })?,
        };
        if machine.declarations.settings.statistics.enabled && !machine.context.exit_requested {
            machine.state.profiler.enter(Phase::Printing);
            let input_terms = input.as_ref().map_or(1, |input| input.term_count());
            let report = SortReport {
                id: task.expression,
                label: &self.module.label,
                input_terms,
                generated_terms,
                result: &result,
            };
            output::statistics(machine, &report)?;
        }
        let is_zero = result.term_count() == 0;
        machine.context.results.insert(task.expression, result);
        Ok(TaskOutcome {
            is_zero,
            is_unchanged: machine.context.effect < Effect::Changed && (input.is_some() || is_zero),
        })
    }

    /// Returns the sum of the terms that `produce` makes, and their number.
    fn sort(
        &self,
        machine: &mut Machine<'a>,
        produce: impl FnOnce(&mut Machine<'a>, &mut Consumer<'_, 'a>) -> Result<()>,
    ) -> Result<(Rc<Expression>, u64)> {
        let Arrangement { bracketing, poly_fun, .. } = self.arrangement;
        let order = TermOrder::new(machine.declarations, bracketing.as_ref(), *poly_fun);
        let mut sorter = Sorter::new(order, &machine.state.memory);
        let mut renumbered = TermList::new();
        let mut into_sorter = |machine: &mut Machine<'a>, terms: Terms<'_>| {
            let outer = machine.state.profiler.enter(Phase::Sorting);
            let terms = with_dummies_in_order(terms, &mut renumbered, machine)?;
            machine.add_to_sort(terms, &mut sorter)?;
            machine.state.profiler.enter(outer);
            Ok(())
        };
        produce(machine, &mut into_sorter)?;

        machine.state.profiler.enter(Phase::Sorting);
        let (generated, mut store) = (sorter.received(), TermStore::new(&machine.state.memory));
        let (may_have_dummies, mut has_dummies) = (machine.state.has_dummies, false);
        let (modulus, mut reduced) = (&machine.declarations.settings.modulus, TermList::new());
        let mut keep = |term: Term<'_>| {
            has_dummies = has_dummies || (may_have_dummies && term.has_dummies());
            let Some(modulus) = modulus else { return store.push(term) };
            reduced.clear();
            push_reduced(term, modulus, *poly_fun, &mut reduced)?;
            reduced.iter().try_for_each(|term| store.push(term))
        };
        machine.finish_sort(sorter, &mut keep)?;
        Ok((Rc::new(Expression::new(store, self.arrangement.clone(), has_dummies)), generated))
    }

    /// Takes the terms of the input through the statements.
    fn read(
        &self,
        task: &'a Task,
        input: Option<&Expression>,
        machine: &mut Machine<'a>,
        results: &mut Consumer<'_, 'a>,
    ) -> Result<()> {
        if let Some(input) =
            input.filter(|input| self.module.keep_brackets && input.bracketing().is_some())
        {
            return self.read_outsides(input, machine, results);
        }
        let (mut terms, mut renumbered) = (TermList::new(), TermList::new());
        let mut start = |machine: &mut Machine<'a>, terms: Terms<'_>| {
            let terms = with_dummies_in_order(terms, &mut renumbered, machine)?;
            run_terms(machine, self.program, (0, false), terms, results)
        };
        let is_current = |input: &Expression| {
            let (then, now) = (&input.arrangement, self.arrangement);
            (then.revision, then.poly_fun, then.poly_rat_fun)
                == (now.revision, now.poly_fun, now.poly_rat_fun)
        };
        let collect =
            self.module.collect.filter(|_| input.is_some_and(|input| input.bracketing().is_some()));
        if let Some(input) = input.filter(|input| collect.is_none() && is_current(input)) {
            return input.store().for_each_chunk(|chunk| start(machine, chunk.iter()));
        }

        let mut batch = Batch::draining(&mut terms, &mut start);
        batch.runs_statements = true;
        match (&task.input, input, collect) {
            (Input::Definition(expr, location), ..) => {
                let outcome = machine.expand_around(&[], expr, Env::default(), &[], &mut batch);
                outcome.map_err(|error| error.at(Some(location)))?;
            }
            (Input::Spectator(id), ..) => {
                let mut copy = TermStore::new(&machine.state.memory);
                if let Some(spectator) = machine.state.spectators.get(id) {
                    spectator.for_each_chunk(|chunk| {
                        chunk.iter().try_for_each(|term| copy.push(term))
                    })?;
                }
                copy.for_each_chunk(|chunk| {
                    machine.multiply_terms(Term::ONE, 0, chunk.iter(), &mut batch)
                })?;
            }
            (_, Some(input), Some(function)) => {
                input.for_each_bracket(machine.declarations, |outside, contents| {
                    let mut parts = Parts::of(outside);
                    parts.calls.push(OwnedCall::new(function, &[machine.argument(contents)?]));
                    machine.normalize_parts(parts, &mut batch)
                })?
            }
            (_, Some(input), None) => {
                let mut refresher = Refresher::new(input, self.arrangement);
                input.for_each(|term| refresher.refresh(term, machine, &mut batch))?;
            }
            (Input::Current, None, _) => unreachable!("the contents were looked up"),
        }
        batch.drain(machine)
    }

    /// `Keep Brackets`: the statements see each outside once, and the contents not at all.
    fn read_outsides(
        &self,
        input: &Expression,
        machine: &mut Machine<'a>,
        results: &mut Consumer<'_, 'a>,
    ) -> Result<()> {
        let (mut products, mut outsides) = (TermList::new(), TermList::new());
        let mut batch = Batch::draining(&mut products, results);
        let mut refresher = Refresher::new(input, self.arrangement);
        input.for_each_bracket(machine.declarations, |outside, contents| {
            let count = contents.iter().count();
            machine.context.bracket_terms = count as u64;
            if input.has_dummies {
                machine.context.fixed_dummies =
                    contents.iter().chain([outside]).map(dummies::highest).max().unwrap_or(0);
            }
            outsides.clear();
            refresher.refresh(outside, machine, &mut Batch::keeping(&mut outsides))?;
            let mut times_contents = |machine: &mut Machine<'a>, terms: Terms<'_>| {
                let mut multiply = |mut terms: Terms<'_>| {
                    terms.try_for_each(|term| {
                        machine.multiply_terms(term, AFTER_ORDERED, contents.iter(), &mut batch)
                    })
                };
                if count < 3 || self.finds_divergence() || terms.clone().nth(3).is_none() {
                    return multiply(terms);
                }
                let mut combiner = Combiner::default();
                combiner.add(terms);
                multiply(combiner.into_list()?.iter())
            };
            run_terms(machine, self.program, (0, false), outsides.iter(), &mut times_contents)
        })?;
        machine.context.fixed_dummies = 0;
        batch.drain(machine)
    }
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

/// The terms after one pass of renaming their dummy indices, in `buffer` if need be.
fn with_dummies_in_order<'t>(
    terms: Terms<'t>,
    buffer: &'t mut TermList,
    machine: &mut Machine<'_>,
) -> Result<Terms<'t>> {
    if !machine.state.has_dummies || terms.clone().all(|term| dummies::is_in_order(term, 0)) {
        return Ok(terms);
    }
    buffer.clear();
    let fixed = std::mem::take(&mut machine.context.fixed_dummies);
    terms.into_iter().try_for_each(|term| machine.renumber_dummies(term, buffer))?;
    machine.context.fixed_dummies = fixed;
    Ok(buffer.iter())
}
