//! A bound on work that could explode. It counts steps, not seconds, so results are reproducible.

/// The work that an operation on sets of words may still do.
#[derive(Debug, Clone)]
pub(crate) struct Budget {
    left: u64,
}

/// The budget ran out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Exhausted;

impl Budget {
    pub(crate) fn new(steps: u64) -> Self {
        Self { left: steps }
    }

    /// The budget for a table of this many rules: large tables get more, explosive ones do not.
    pub(crate) fn for_rules(rules: usize) -> Self {
        Self::new(super::limits::WORK + super::limits::WORK_PER_RULE * rules as u64)
    }

    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        let left = self.left.checked_sub(steps as u64);
        self.left = left.unwrap_or(0);
        left.map(drop).ok_or(Exhausted)
    }
}
