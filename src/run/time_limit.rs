//! Ends a run that takes longer than `-z` or `#timeoutafter` allows.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use anyhow::anyhow;

use crate::report::{announce_failure, exit_with};

/// Dropping it calls the limit off.
pub struct TimeLimit {
    _cancel: Sender<()>,
}

impl TimeLimit {
    pub fn start(seconds: u64) -> Self {
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || {
            if receiver.recv_timeout(Duration::from_secs(seconds)) == Err(RecvTimeoutError::Timeout)
            {
                exit_with(announce_failure(anyhow!("the time limit of {seconds} s has passed")));
            }
        });
        Self { _cancel: sender }
    }
}
