//! The `#` instructions that need names, algebra or the outside world.

use std::mem;
use std::path::PathBuf;

use rformc_ir::{Command, DollarId, ExpressionId, Location, Settings, SmallInteger};

use super::{Flow, Session, Stop};
use crate::diagnostic::readable;
use crate::preprocess::{Instruction, Statement};

use crate::program::module::InsideInstruction;
use crate::program::{Program, Switches};
use crate::statements;

/// The message of an error in an instruction.
pub(super) type Checked<T> = Result<T, String>;

pub(super) fn path(name: &[u8]) -> PathBuf {
    readable(name).into()
}

pub(super) fn dollar(program: &Program, name: &[u8]) -> Checked<DollarId> {
    let message = || format!("`{}` is used before any assignment to it", readable(name));
    let is_whole = |id: &DollarId| !program.declarations.dollar_factors.contains_key(id);
    program.names.dollar(name).filter(is_whole).ok_or_else(message)
}

/// The variable for `$a`, `$a[2]` or `$a[$i]`.
pub(super) fn dollar_or_factor(program: &mut Program, name: &[u8]) -> Checked<DollarId> {
    let opening = name.iter().position(|&byte| byte == b'[');
    let Some((opening, indexed)) = opening.zip(name.strip_suffix(b"]")) else {
        return dollar(program, name);
    };
    let position = match &indexed[opening + 1..] {
        inner @ [b'$', ..] => SmallInteger::Dollar(dollar(program, inner)?),
        digits => SmallInteger::Constant(
            readable(digits)
                .parse()
                .map_err(|_| format!("`{}` is not a factor", readable(name)))?,
        ),
    };
    Ok(program.dollar_factor(dollar(program, &name[..opening])?, position))
}

pub(super) fn expression(program: &Program, name: &[u8]) -> Checked<ExpressionId> {
    let message = || format!("there is no expression `{}`", readable(name));
    program.names.expression(name).ok_or_else(message)
}

impl Session<'_> {
    pub(super) fn instruction(&mut self, instruction: Instruction, statement: &Statement) -> Flow {
        if let Instruction::Terminate(code) = instruction {
            // Foresight may have entered a branch that the run never takes.
            if !self.check_certainty() {
                return Ok(());
            }
            if code != Some(0) {
                self.failure = Some(statement.location.clone());
            }
            return Err(Stop::Terminated(code));
        }
        if let Instruction::Export(stem, text) = instruction {
            return self.compile(&Statement::new(text, statement.location.clone()), |parser| {
                statements::export(parser, path(&stem))
            });
        }
        if matches!(instruction, Instruction::Optimize(_) | Instruction::ClearOptimization) {
            // Its extra symbols lose their meaning.
            let earlier = self
                .program
                .optimized
                .take()
                .filter(|&id| self.program.expressions.get(id).has_contents);
            earlier.inspect(|&id| self.program.drop_expression(id));
            self.execute(Command::DropExpressions(Vec::from_iter(earlier)), &statement.location)?;
            self.execute(Command::ClearOptimization, &statement.location)?;
        }
        if self.program.has_stopped && matches!(instruction, Instruction::Send { .. }) {
            // The other side waits for a result that there will never be.
            return Err(Stop::Finished);
        }
        match self.command(instruction, &statement.location) {
            Ok(Some(command)) => self.execute(command, &statement.location),
            Ok(None) => Ok(()),
            Err(message) => {
                self.report_instruction(statement.error(0..statement.text.len(), message));
                Ok(())
            }
        }
    }

    /// Does the front end's part of an instruction, and gives the host's.
    fn command(&mut self, instruction: Instruction, at: &Location) -> Checked<Option<Command>> {
        let program = &mut self.program;
        Ok(Some(match instruction {
            Instruction::Message(text) => Command::Message(text),
            Instruction::Write { file, format, arguments } => {
                Command::Write(self.write(file.as_deref(), &format, &arguments)?)
            }
            Instruction::Send { format, arguments } => {
                return self.send(&format, &arguments).map(|()| None);
            }
            Instruction::Create(name) => Command::OpenFile { path: path(&name), append: false },
            Instruction::Append(name) => Command::OpenFile { path: path(&name), append: true },
            Instruction::Close(name) => Command::CloseFile(path(&name)),
            Instruction::Remove(name) => Command::RemoveFile(path(&name)),
            Instruction::Inside(names) => {
                let variables = names.iter().map(|name| dollar(program, name));
                let variables = variables.collect::<Checked<Vec<_>>>();
                program.module.inside.push(InsideInstruction {
                    variables: variables.clone().unwrap_or_default(),
                    interrupted: mem::take(&mut program.module.blocks),
                    location: at.clone(),
                });
                return variables.map(|_| None);
            }
            Instruction::EndInside => {
                let inside = program.module.inside.pop().ok_or("there is no #inside to end")?;
                let blocks = mem::replace(&mut program.module.blocks, inside.interrupted);
                let statements = self.finish_blocks(blocks);
                return Ok(statements.map(|block| Command::Inside(inside.variables, block)));
            }
            Instruction::Exchange(first, second) if first.starts_with(b"$") => {
                Command::ExchangeDollars(dollar(program, &first)?, dollar(program, &second)?)
            }
            Instruction::Exchange(first, second) => {
                program.exchange_names(expression(program, &first)?, expression(program, &second)?);
                return Ok(None);
            }
            Instruction::FactorizeDollar(name) => {
                let name = name.strip_suffix(b";").unwrap_or(&name).trim_ascii();
                Command::FactorizeDollar(dollar(program, name)?)
            }
            Instruction::OpenDictionary(name) => return self.open_dictionary(name).map(|()| None),
            Instruction::Add(word, text) => return self.add_word(word, text, at).map(|()| None),
            Instruction::UseDictionary(name, options) => {
                return self.use_dictionary(&name, &options).map(|()| None);
            }
            Instruction::CloseDictionary => return self.close_dictionary().map(|()| None),
            Instruction::SetRandom(seed) => Command::SeedRandom(seed),
            Instruction::SetFlags { mask, expressions: names, value } => {
                let expressions = if names.is_empty() {
                    let active = program.expressions.iter().filter(|(_, e)| e.is_processed());
                    active.map(|(id, _)| id).collect()
                } else {
                    names.iter().map(|name| expression(program, name)).collect::<Checked<_>>()?
                };
                Command::SetFlags { expressions, flags: mask, value }
            }
            Instruction::PrintTimes => Command::PrintTimes,
            Instruction::ResetTimer => {
                self.host.reset_timer();
                return Ok(None);
            }
            Instruction::TimeoutAfter(seconds) => {
                self.host.set_timeout(seconds);
                return Ok(None);
            }
            Instruction::Setup { name, value } => return self.set_up(&name, &value).map(|()| None),
            Instruction::Optimize(name) => {
                let id = expression(program, &name)?;
                if !program.expressions.get(id).is_at_hand() {
                    return Err(format!(
                        "`{}` must have been sorted, and must not be stored",
                        readable(&name)
                    ));
                }
                program.optimized =
                    program.declarations.settings.format.optimization.as_ref().map(|_| id);
                Command::Optimize(id)
            }
            Instruction::SkipExtraSymbols(count) => {
                program.optimized = None;
                Command::SkipExtraSymbols(count)
            }
            Instruction::Floats(floats) => {
                program.configure(|settings, _| settings.floats = floats);
                program.declarations.revision += 1;
                program.names.epoch += 1;
                return Ok(None);
            }
            Instruction::Terminate(_)
            | Instruction::Export(..)
            | Instruction::ClearOptimization => return Ok(None),
        }))
    }

    fn configure(&mut self, change: impl Fn(&mut Settings, &mut Switches)) {
        change(&mut self.setup.settings, &mut self.setup.switches);
        self.program.configure(change);
    }

    fn set_up(&mut self, name: &str, value: &str) -> Checked<()> {
        /// Fixed indices are numbered below the declared ones.
        const MOST_FIXED_INDICES: u32 = rformc_ir::IndexId::FIRST_DECLARED - 1;
        let invalid = || format!("`{value}` is not a value for the setup parameter {name}");
        let lower_case = value.to_ascii_lowercase();
        let switch = || match lower_case.as_str() {
            "on" | "" => Ok(true),
            "off" => Ok(false),
            _ => Err(invalid()),
        };
        match name {
            "constindex" => {
                let limit = value.parse().ok().filter(|&limit: &u32| limit <= MOST_FIXED_INDICES);
                let limit = limit.ok_or_else(invalid)? as i32;
                self.setup.max_fixed_index = Some(limit);
                self.program.declarations.max_fixed_index = limit;
            }
            "continuationlines" => {
                let lines = value.parse().map_err(|_| invalid())?;
                self.configure(|settings, _| settings.format.continuation_lines = lines);
            }
            "dotchar" => {
                let &[character] = value.as_bytes() else { return Err(invalid()) };
                self.configure(|settings, _| settings.format.dot_character = character);
            }
            // FORM 5.0.2 accepts this parameter and sorts as if it were not there.
            "sorttype" => {}
            _ => match setup_switch(name) {
                Some(set) => {
                    let is_on = switch()?;
                    self.configure(|settings, switches| set(settings, switches, is_on));
                }
                None => self.host.configure(name, value)?,
            },
        }
        Ok(())
    }
}

fn setup_switch(name: &str) -> Option<fn(&mut Settings, &mut Switches, bool)> {
    Some(match name {
        "nospacesinnumbers" => |settings, _, on| settings.format.indent_in_numbers = !on,
        "nwritestatistics" => |settings, _, on| settings.statistics.enabled = !on,
        "nwritefinalstatistics" => |settings, _, on| settings.statistics.last_line = !on,
        "totalsize" => |settings, _, on| settings.statistics.total_size = on,
        "wtimestats" => |settings, _, on| settings.statistics.wall_clock = on,
        "oldfactarg" => |_, switches, on| switches.old_fact_arg = on,
        "oldprfsign" => |settings, _, on| settings.old_ratio_sign = on,
        "oldorder" => |_, switches, on| switches.any_order = on,
        _ => return None,
    })
}
