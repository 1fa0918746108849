//! The stated limits on what a table may say. Those on files are in `sheet::limits`.

/// States in one table, before merging.
pub(crate) const STATES: usize = 200_000;
/// Inputs and outputs of one table.
pub(crate) const SIGNALS: usize = 1024;
/// Rules in one table, once any-state and parent rows are given to each state.
pub(crate) const RULES: usize = 5_000_000;
/// Parentheses and negations inside one another in a condition, and states inside one another.
pub(crate) const NESTING: usize = 64;
/// Tables in one system, those of inner systems included.
pub(crate) const INSTANCES: usize = 4096;
/// Steps of work on sets of words that any table gets.
pub(crate) const WORK: u64 = 20_000_000;
/// Further steps of work for each rule.
pub(crate) const WORK_PER_RULE: u64 = 2_000;
/// Operations in the value of one variable after a step, with earlier assignments filled in.
pub(crate) const OPERATIONS: usize = 400;
