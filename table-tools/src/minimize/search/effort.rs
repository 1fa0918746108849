//! When a search has to stop.

use std::time::Instant;

/// Steps between two looks at the clock.
const GLANCE: u64 = 20_000;

/// The work that a search has done and may do. A step is a few nanoseconds of optimized code.
#[derive(Debug, Clone)]
pub(crate) struct Effort {
    spent: u64,
    most: u64,
    deadline: Option<Instant>,
    next_glance: u64,
}

/// The search has used up its effort.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Stopped;

impl Effort {
    /// Without a deadline, a search gives the same result on every machine.
    pub(crate) fn new(most: u64, deadline: Option<Instant>) -> Self {
        Self { spent: 0, most, deadline, next_glance: GLANCE }
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    pub(crate) fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Stopped> {
        self.spent += steps as u64;
        if self.spent >= self.next_glance {
            self.next_glance = self.spent + GLANCE;
            if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                self.most = 0;
            }
        }
        if self.spent > self.most { Err(Stopped) } else { Ok(()) }
    }
}
