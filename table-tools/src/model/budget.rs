//! A bound on work that could explode. It counts steps, not seconds, so results are reproducible.

use super::{Code, Finding, Place};

/// The work that an operation on sets of words may still do.
#[derive(Debug, Clone)]
pub(crate) struct Budget {
    left: u64,
}

/// The budget ran out.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Exhausted {
    /// The cell whose arithmetic was being solved, if that is what took the work.
    pub(crate) arithmetic: Option<Place>,
}

impl Exhausted {
    /// The error at that cell.
    pub(crate) fn finding(self) -> Option<Finding> {
        let message = "this arithmetic passed the work limit, so gaps and conflicts are not known";
        let help = "give its signals smaller ranges, or compute the product outside the table and make it an input";
        self.arithmetic.map(|place| Finding::new(Code::BadValue, message, help).at(place))
    }
}

impl Budget {
    pub(crate) fn new(steps: u64) -> Self {
        Self { left: steps }
    }

    /// The budget for a table of this many rules: large tables get more, explosive ones do not.
    pub(crate) fn for_rules(rules: usize) -> Self {
        Self::new(super::limits::WORK + super::limits::WORK_PER_RULE * rules as u64)
    }

    /// Adds the allowance for more rules.
    pub(crate) fn allow(&mut self, rules: usize) {
        self.left += super::limits::WORK_PER_RULE / 4 * rules as u64;
    }

    /// Runs one job on a share of what is left, so that it cannot starve the jobs after it.
    pub(crate) fn lend<T>(&mut self, most: u64, least: u64, job: impl FnOnce(&mut Self) -> T) -> T {
        let share = self.left.min(most).max(least);
        let mut lent = Self::new(share);
        let result = job(&mut lent);
        self.left = self.left.saturating_sub(share - lent.left);
        result
    }

    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        let left = self.left.checked_sub(steps as u64);
        self.left = left.unwrap_or(0);
        left.map(drop).ok_or_else(Exhausted::default)
    }
}
