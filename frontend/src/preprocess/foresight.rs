//! Bookkeeping for reading a program ahead of its run, when some values have to be guessed.
//!
//! A block whose choice of branch depends on a guess is *explored*: its branches are read one
//! after another, and what they do to the flow of control is not carried out.

use super::Answer;
use super::fault::{Fallible, Fault};
use super::outline::MarkIndex;

/// An `#if` or `#switch` that is being explored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Exploration {
    /// The number of frames below the one that holds the block.
    pub depth: usize,
    pub opener: MarkIndex,
}

#[derive(Default)]
pub struct Foresight {
    has_guessed: bool,
    /// Whether the current instruction has used a guess.
    instruction_has_guessed: bool,
    explorations: Vec<Exploration>,
}

impl Foresight {
    pub fn is_certain(&self) -> bool {
        !self.has_guessed
    }

    /// Notes that what is read from here on may differ from what the run will read.
    pub fn doubt(&mut self) {
        self.has_guessed = true;
    }

    pub fn guess(&mut self) {
        self.has_guessed = true;
        self.instruction_has_guessed = true;
    }

    /// The value in an answer, with `fallback` as the guess for one that is unknown.
    pub fn accept<T>(&mut self, answer: Answer<T>, fallback: impl FnOnce() -> T) -> Fallible<T> {
        match answer {
            Answer::Known(value) => Ok(value),
            Answer::Unknown => {
                self.guess();
                Ok(fallback())
            }
            Answer::Refused(message) => Err(Fault::new(message)),
        }
    }

    pub fn start_instruction(&mut self) {
        self.instruction_has_guessed = false;
    }

    pub fn instruction_has_guessed(&self) -> bool {
        self.instruction_has_guessed
    }

    /// How many blocks are being explored, one inside the other.
    pub fn level(&self) -> usize {
        self.explorations.len()
    }

    pub fn explore(&mut self, block: Exploration) {
        self.explorations.push(block);
    }

    pub fn is_exploring(&self, block: Exploration) -> bool {
        self.explorations.last() == Some(&block)
    }

    pub fn leave_block(&mut self, block: Exploration) {
        self.explorations.pop_if(|innermost| *innermost == block);
    }

    pub fn leave_frames_above(&mut self, depth: usize) {
        while self.explorations.pop_if(|e| e.depth > depth).is_some() {}
    }
}
