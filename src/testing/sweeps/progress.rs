//! The line that a long sweep shows on a terminal.

use std::io::{IsTerminal, Write, stderr};
use std::time::{Duration, Instant};

const QUIET_AT_FIRST: Duration = Duration::from_secs(3);
const BETWEEN_LINES: Duration = Duration::from_millis(200);

/// It writes to the terminal itself, since the test harness holds back what a test prints.
pub(super) struct Progress {
    /// `None` where there is no terminal.
    next_line: Option<Instant>,
    has_shown: bool,
}

impl Progress {
    pub(super) fn new() -> Self {
        let next_line = stderr().is_terminal().then(|| Instant::now() + QUIET_AT_FIRST);
        Self { next_line, has_shown: false }
    }

    pub(super) fn show(&mut self, done: usize, known: usize, broken: usize) {
        if self.next_line.is_some_and(|time| Instant::now() >= time) {
            (self.next_line, self.has_shown) = (Some(Instant::now() + BETWEEN_LINES), true);
            _ = write!(stderr(), "\r\x1b[Ksweep: {done} of {known} runs, {broken} broken");
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.has_shown {
            _ = write!(stderr(), "\r\x1b[K");
        }
    }
}
