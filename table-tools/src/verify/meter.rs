//! Counts the work and the memory of one proof, and stops it at its limits.

use std::cell::Cell;
use std::time::Instant;

/// Why a proof, or the search for its counterexample, was given up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    Work,
    Time,
    Memory,
    /// The signals have more bits than a diagram can have levels.
    Width,
    /// A run has too many steps to list.
    Length,
    /// A run did not replay, or an invariant failed its second check: a fault of this program.
    Mismatch,
}

pub(super) type Limited<T> = Result<T, Stop>;

/// What an operation costs before it visits any node.
const SETUP: u64 = 16;
/// A running operation looks at its limits after this many units of work.
const AUDIT: u64 = 4096;
/// What a running operation holds in its caches for each unit of work, and a kept diagram for each node.
const BYTES_PER_UNIT: u64 = 20;
const BYTES_PER_NODE: u64 = 16;

/// A unit of work is one look at a pair of nodes of diagrams, or as much of a SAT solver's work. So a
/// count is the same on every machine.
#[derive(Debug)]
pub(crate) struct Meter {
    spent: Cell<u64>,
    ceiling: Cell<u64>,
    /// No ceiling is above it.
    total: u64,
    nodes: Cell<u64>,
    deadline: Option<Instant>,
    bytes: u64,
}

/// The work for each of several tasks. After one that uses it up the next gets less, so that many
/// hard ones still end soon.
#[derive(Debug, Clone, Copy)]
pub(super) struct Allowance {
    first: u64,
    next: u64,
}

impl Allowance {
    const SHRINK: u64 = 4;
    const LEAST_SHARE: u64 = 64;

    pub(super) fn new(work: u64) -> Self {
        Self { first: work, next: work }
    }

    pub(super) fn next(self) -> u64 {
        self.next
    }

    pub(super) fn note(&mut self, was_used_up: bool) {
        if was_used_up {
            self.next = (self.next / Self::SHRINK).max(self.first / Self::LEAST_SHARE);
        }
    }
}

/// One operation on diagrams under way.
pub(super) struct Operation<'a> {
    meter: &'a Meter,
    units: Cell<u64>,
    /// The count at which to look at the limits again; 0 once one is passed.
    audit: Cell<u64>,
}

impl Meter {
    pub(crate) fn new(deadline: Option<Instant>, bytes: u64) -> Self {
        Self {
            spent: 0.into(),
            ceiling: u64::MAX.into(),
            total: u64::MAX,
            nodes: 0.into(),
            deadline,
            bytes,
        }
    }

    /// One that allows no more than this in all.
    #[cfg(feature = "cli")]
    pub(crate) fn with_total(self, total: u64) -> Self {
        Self { total, ..self }
    }

    pub(crate) fn has_work_left(&self) -> bool {
        self.spent() < self.total
    }

    pub(super) fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// Allows this much work from now on.
    pub(super) fn allow(&self, units: u64) {
        self.ceiling.set(self.spent().saturating_add(units).min(self.total));
    }

    /// The work that is still allowed.
    pub(super) fn left(&self) -> u64 {
        self.ceiling.get().saturating_sub(self.spent())
    }

    /// Does work that can be done without, and gives `None` if it takes more than `units`.
    pub(super) fn attempt<T>(
        &self,
        units: u64,
        work: impl FnOnce() -> Limited<T>,
    ) -> Limited<Option<T>> {
        Ok(self.ration(units, work)?.ok())
    }

    /// As [`Self::attempt`], but says whether it was work or memory that ran out.
    pub(super) fn ration<T>(
        &self,
        units: u64,
        work: impl FnOnce() -> Limited<T>,
    ) -> Limited<Limited<T>> {
        let ceiling = self.ceiling.get();
        self.ceiling.set(ceiling.min(self.spent().saturating_add(units)));
        let result = work();
        self.ceiling.set(ceiling);
        match result {
            Err(Stop::Work | Stop::Memory) => self.spend(0).map(|()| result),
            other => other.map(Ok),
        }
    }

    pub(super) fn spend(&self, units: u64) -> Limited<()> {
        self.spent.set(self.spent() + units);
        self.within_limits(0)
    }

    fn within_limits(&self, running: u64) -> Limited<()> {
        if self.spent() + running > self.ceiling.get() {
            Err(Stop::Work)
        } else if self.nodes.get() * BYTES_PER_NODE + running * BYTES_PER_UNIT > self.bytes {
            Err(Stop::Memory)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Stop::Time)
        } else {
            Ok(())
        }
    }

    pub(super) fn hold(&self, nodes: usize) {
        self.nodes.set(self.nodes.get() + nodes as u64);
    }

    pub(super) fn release(&self, nodes: usize) {
        self.nodes.set(self.nodes.get() - nodes as u64);
    }

    /// The operation's result, unless a limit cut it short.
    pub(super) fn run<T>(&self, work: impl FnOnce(&Operation<'_>) -> T) -> Limited<T> {
        let operation = Operation { meter: self, units: SETUP.into(), audit: AUDIT.into() };
        let result = work(&operation);
        let verdict = self.within_limits(operation.units.get());
        self.spent.set(self.spent() + operation.units.get());
        verdict.map(|()| result)
    }
}

impl Operation<'_> {
    /// Counts a unit of work. Once this is false it stays so, and the result is thrown away.
    #[inline(always)]
    pub(super) fn goes_on(&self) -> bool {
        let units = self.units.get() + 1;
        self.units.set(units);
        units < self.audit.get() || self.passes_audit()
    }

    fn passes_audit(&self) -> bool {
        let passes = self.audit.get() > 0 && self.meter.within_limits(self.units.get()).is_ok();
        self.audit.set(if passes { self.units.get() + AUDIT } else { 0 });
        passes
    }
}
