//! Many states that are all apart. Each needs a class of its own, so they bound the minimum from
//! below, and pinning them to classes spares the search from renaming those.
//!
//! Local search: force a state in, drop those that it is not apart from, and fill up greedily.

use super::{BitSet, Effort, Stopped};

/// The best clique found so far, and the search for a better one.
pub(super) struct Cliques<'a> {
    apart: &'a [BitSet],
    /// How many states each is apart from.
    pub(super) degrees: Vec<usize>,
    current: Vec<usize>,
    pub(super) best: Vec<usize>,
    tries: usize,
}

impl<'a> Cliques<'a> {
    /// With a greedy clique.
    pub(super) fn new(apart: &'a [BitSet]) -> Self {
        let degrees: Vec<usize> = apart.iter().map(BitSet::count).collect();
        let first = (0..apart.len()).rev().max_by_key(|&state| degrees[state]);
        let mut cliques = Self { apart, degrees, current: Vec::new(), best: Vec::new(), tries: 0 };
        cliques.force(first.unwrap_or(0));
        cliques
    }

    /// Tries a few times for each state, or until the clique has `enough` states.
    pub(super) fn improve(&mut self, enough: usize, effort: &mut Effort) -> Result<(), Stopped> {
        let states = self.apart.len();
        while self.best.len() < enough && self.tries < (8 * states).min(4_000) {
            self.tries += 1;
            // The golden ratio spreads the choices evenly, the same way every time.
            let spread = (self.tries as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
            self.force((spread % states as u64) as usize);
            effort.spend(self.current.len() * (4 + states / 128))?;
        }
        Ok(())
    }

    fn force(&mut self, state: usize) {
        let mut open = self.apart[state].clone();
        self.current.retain(|&member| open.has(member));
        self.current.iter().for_each(|&member| open.keep(&self.apart[member]));
        self.current.push(state);
        let mut candidates: Vec<usize> = open.iter().collect();
        candidates.sort_by_key(|&state| std::cmp::Reverse(self.degrees[state]));
        for state in candidates {
            if open.has(state) {
                open.keep(&self.apart[state]);
                self.current.push(state);
            }
        }
        if self.worth(&self.current) > self.worth(&self.best) {
            self.best.clone_from(&self.current);
        }
    }

    /// Among cliques of one size, that which is apart from most constrains the search most.
    fn worth(&self, clique: &[usize]) -> (usize, usize) {
        (clique.len(), clique.iter().map(|&state| self.degrees[state]).sum())
    }
}
