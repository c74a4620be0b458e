//! A block of statements made ready to run.

use std::cell::{Cell, OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use rformc_ir::flow::{Address, Flow, Instruction};
use rformc_ir::kernel::{self, Access, Code, Kernel, REGION_LENGTH};
use rformc_ir::term::{Arg, Terms};
use rformc_ir::{Expr, Formula, FunctionId, Statement, StatementKind, analysis};
use rustc_hash::FxHashMap;

use super::pools::Trial;
use super::right_side::RightSide;
use super::routine::Routine;
use super::tiers::Instance;
use crate::Result;
use crate::expand::Env;
use crate::machine::Machine;
use crate::normal::Replacement;
use crate::operations::{self, Effect};
use crate::profile::{Phase, Profiler};

/// What has been worked out in advance for an instruction.
pub(super) enum Prepared<'a> {
    Nothing,
    Routine(Rc<Routine<'a>>),
    Factor(RightSide<'a>),
    /// A factor that is just a `replace_`.
    Replace(RefCell<Replacement>),
    /// The results of an argument block that depends on nothing but the argument.
    KnownArguments(RefCell<FxHashMap<Arg, (Arg, Effect)>>),
}

pub(super) struct Entry<'a> {
    pub prepared: Prepared<'a>,
    required: u64,
    /// A term that gets here has nothing left to do.
    pub is_end: bool,
    /// Where a term that gets here is after the jumps that follow.
    pub meeting_point: Address,
    pub trial: Trial,
    /// Terms acted on and terms made, for the profile.
    counts: Cell<(u64, u64)>,
}

#[derive(Default)]
pub struct Program<'a> {
    pub(super) flow: Flow<'a>,
    pub(super) entries: Vec<Entry<'a>>,
    regions: Vec<OnceCell<Instance<'a>>>,
}

impl<'a> Program<'a> {
    pub fn new(block: &'a [Statement], machine: &mut Machine<'a>) -> Result<Self> {
        let flow = Flow::of(block);
        let mut entries = Vec::with_capacity(flow.instructions.len());
        for (address, instruction) in flow.instructions.iter().enumerate() {
            let (prepared, required) = prepare(instruction, address, machine)
                .map_err(|error| error.at(flow.locations[address]))?;
            entries.push(Entry {
                prepared,
                required,
                is_end: matches!(flow.instructions[flow.after_jumps(address)], Instruction::End),
                meeting_point: flow.after_jumps(address),
                trial: Trial::default(),
                counts: Cell::default(),
            });
        }
        let regions = (0..entries.len().div_ceil(REGION_LENGTH)).map(|_| OnceCell::new()).collect();
        Ok(Self { flow, entries, regions })
    }

    pub fn is_empty(&self) -> bool {
        self.entries[0].is_end
    }

    pub fn location(&self, address: Address) -> Option<&'a rformc_ir::Location> {
        self.flow.locations.get(address).copied().flatten()
    }

    /// Notes for the profile that an instruction has made terms.
    pub(super) fn count(&self, address: Address, terms_in: u64, made: Terms<'_>) {
        if let Some(entry) = self.entries.get(address) {
            let (so_far_in, so_far_out) = entry.counts.get();
            entry.counts.set((so_far_in + terms_in, so_far_out + made.count() as u64));
        }
    }

    fn range(&self, region: usize) -> Range<Address> {
        region * REGION_LENGTH..self.entries.len().min((region + 1) * REGION_LENGTH)
    }

    fn lower_region(&self, region: usize) -> Kernel<'a> {
        let access = |entry: &Entry<'a>| Access {
            required: entry.required,
            callee: match &entry.prepared {
                Prepared::Routine(routine) => routine.address(),
                _ => 0,
            },
        };
        let access: Vec<_> = self.entries[self.range(region)].iter().map(access).collect();
        kernel::lower_region(&self.flow.instructions, self.range(region), &access)
    }

    /// The kernel that holds the instruction at `address`.
    pub(super) fn region(&self, address: Address, machine: &mut Machine<'a>) -> &Instance<'a> {
        let region = address / REGION_LENGTH;
        self.regions[region].get_or_init(|| {
            let outer = machine.state.profiler.enter(Phase::Compiling);
            let instance = machine.state.tiers.load(self.lower_region(region));
            machine.state.profiler.enter(outer);
            instance
        })
    }

    /// Hands over the steps of every kernel that can be known before the run.
    pub fn for_each_kernel(
        &self,
        machine: &mut Machine<'a>,
        visit: &mut dyn FnMut(Code, Option<&rformc_ir::Location>),
    ) {
        for region in (0..self.regions.len()).filter(|_| !self.is_empty()) {
            visit(self.lower_region(region).code, None);
            for address in self.range(region) {
                if let Prepared::Routine(routine) = &self.entries[address].prepared
                    && let Some(kernel) = routine.lower(false, machine)
                {
                    visit(kernel.code, self.flow.locations[address]);
                }
            }
        }
    }

    /// Books the time and the counts of the run so far.
    pub fn report_to(&self, profiler: &mut Profiler) {
        profiler.settle(&self.flow.locations);
        for (entry, location) in self.entries.iter().zip(&self.flow.locations) {
            if let (terms_in @ 1.., terms_out) = entry.counts.take()
                && let Some(line) = location.and_then(|location| profiler.line(location))
            {
                line.terms_in += terms_in;
                line.terms_out += terms_out;
            }
        }
    }
}

fn prepare<'a>(
    instruction: &Instruction<'a>,
    address: Address,
    machine: &mut Machine<'a>,
) -> Result<(Prepared<'a>, u64)> {
    let routine = match instruction {
        Instruction::Rule(rule) => {
            Routine::for_rule(rule, rule.if_match.unwrap_or(address + 1), machine)?
        }
        Instruction::JumpUnless(condition, _) => Routine::for_condition(condition, false, machine)?,
        Instruction::Execute { statement, .. } => {
            return Ok(match statement {
                StatementKind::Operate(operation) => {
                    (Prepared::Nothing, operations::required_contents(operation))
                }
                StatementKind::Multiply { factor, .. } => match replacement_in(factor, machine) {
                    Some(replacement) => (Prepared::Replace(RefCell::new(replacement)), 0),
                    None => (Prepared::Factor(RightSide::new(factor, &[])), 0),
                },
                StatementKind::Argument(_, block)
                    if machine.context.observation != analysis::Observation::Everything
                        && !analysis::has_memory(block, machine.declarations) =>
                {
                    (Prepared::KnownArguments(RefCell::default()), 0)
                }
                _ => (Prepared::Nothing, 0),
            });
        }
        _ => return Ok((Prepared::Nothing, 0)),
    };
    let required = routine.required_contents();
    Ok((Prepared::Routine(Rc::new(routine)), required))
}

/// The replacement that `factor` is, if it is always the same one.
fn replacement_in(factor: &Formula, machine: &mut Machine<'_>) -> Option<Replacement> {
    let Expr::Call(FunctionId::REPLACE, _) = **factor else { return None };
    if !factor.is_pure() || factor.has_tables(machine.declarations) {
        return None;
    }
    let terms = machine.raw_terms(factor, Env::default()).ok()?;
    Replacement::of_arguments(terms.single()?.calls().next()?.args, machine)
}
