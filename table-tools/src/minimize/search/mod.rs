//! The smallest closed cover of a [`CoverProblem`].
//!
//! A clique bounds it from below and a greedy partition from above; for most tables the two meet.
//! Otherwise several searches take turns, by the work that each has done: some ask for a cover as
//! small as the lower bound, which rises when there is none, and some for one below the best so far.
//! The problem is NP-hard, and sparse tables with no small machine behind them are the worst case.

mod bits;
mod clique;
mod effort;
mod folding;
mod merging;
mod problem;
mod sat;
#[cfg(test)]
mod tests;

pub(crate) use bits::BitSet;
pub(crate) use effort::{Effort, Stopped};
pub(crate) use problem::{Cover, CoverProblem, Letter, Step};

use clique::Cliques;
use folding::Folding;
use merging::{Beam, Exhaustive};
use sat::Sat;

/// What is known of the fewest classes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct CountBounds {
    pub(crate) lower: usize,
    /// The size of the best cover so far.
    pub(crate) upper: usize,
}

/// The caller, who has the whole machine.
pub(crate) trait ClosureCheck {
    /// Takes a cover as the best so far, unless there are words for which it is not closed. Then
    /// it returns some of those.
    fn offer(&mut self, cover: Cover, effort: &mut Effort) -> Result<Vec<Letter>, Stopped>;

    /// Hears of each change to the bounds.
    fn note(&mut self, bounds: CountBounds);
}

/// A search for a cover of at most some number of classes, which works a little at a time.
trait Search {
    fn advance(&mut self, effort: &mut Effort) -> Result<SearchStatus, Stopped>;
}

enum SearchStatus {
    Undecided,
    Found(Cover),
    Impossible,
    GivenUp,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Tactic {
    Beam,
    Exhaustive,
    Sat,
}

/// The size of cover that a search asks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Aim {
    LowerBound,
    BelowBest,
}

/// The searches and their shares of the work. On a forest, backtracking refutes a size many times
/// faster than the solver does.
const FOREST_TEAM: [(Tactic, Aim, u64); 4] = [
    (Tactic::Exhaustive, Aim::LowerBound, 16),
    (Tactic::Beam, Aim::BelowBest, 4),
    (Tactic::Exhaustive, Aim::BelowBest, 8),
    (Tactic::Sat, Aim::LowerBound, 1),
];
const GENERAL_TEAM: [(Tactic, Aim, u64); 4] = [
    (Tactic::Sat, Aim::LowerBound, 16),
    (Tactic::Beam, Aim::BelowBest, 4),
    (Tactic::Exhaustive, Aim::BelowBest, 2),
    (Tactic::Sat, Aim::BelowBest, 4),
];

/// One search of a team.
struct Member<'a> {
    method: Tactic,
    aim: Aim,
    share: u64,
    spent: u64,
    /// The size that `search` asks for.
    size: usize,
    /// `None` once it can do no more for that size.
    search: Option<Box<dyn Search + 'a>>,
}

/// Narrows the bounds until they meet, the effort is spent, or every search has given up.
pub(crate) fn narrow(
    mut problem: CoverProblem,
    bounds: &mut CountBounds,
    judge: &mut dyn ClosureCheck,
    effort: &mut Effort,
) -> Result<(), Stopped> {
    let apart = problem.apart.clone();
    let mut round = Round { cliques: Cliques::new(&apart), bounds, judge, missing: Vec::new() };
    round.raise(round.cliques.best.len());
    while round.goes_on() {
        round.play(&problem, effort)?;
        if round.missing.is_empty() {
            break;
        }
        problem.letters.append(&mut round.missing);
    }
    Ok(())
}

/// The search on one set of letters.
struct Round<'a> {
    cliques: Cliques<'a>,
    bounds: &'a mut CountBounds,
    judge: &'a mut dyn ClosureCheck,
    /// Letters that the judge has asked for.
    missing: Vec<Letter>,
}

impl Round<'_> {
    fn goes_on(&self) -> bool {
        self.bounds.lower < self.bounds.upper && self.missing.is_empty()
    }

    fn raise(&mut self, lower: usize) {
        self.bounds.lower = self.bounds.lower.max(lower);
        self.judge.note(*self.bounds);
    }

    fn offer(&mut self, cover: Cover, effort: &mut Effort) -> Result<(), Stopped> {
        let size = cover.len();
        if size < self.bounds.upper {
            self.missing = self.judge.offer(cover, effort)?;
            if self.missing.is_empty() {
                self.bounds.upper = size;
                self.judge.note(*self.bounds);
            }
        }
        Ok(())
    }

    fn play(&mut self, problem: &CoverProblem, effort: &mut Effort) -> Result<(), Stopped> {
        effort.spend(4 * problem.len() * problem.letters.len())?;
        let forest = problem.forest();
        let is_forest = forest.is_some();
        let graph = forest.unwrap_or_else(|| problem.graph());
        let start =
            |cliques: &Cliques| Folding::new(problem, &graph, &cliques.best, &cliques.degrees);
        let cover = merging::greedy(start(&self.cliques), effort)?;
        self.offer(cover, effort)?;
        if self.goes_on() {
            self.cliques.improve(self.bounds.upper, effort)?;
            self.raise(self.cliques.best.len());
        }
        let (start, pinned) = (start(&self.cliques), self.cliques.best.clone());
        let begin = |method: Tactic, size: usize| -> Box<dyn Search + '_> {
            match method {
                Tactic::Beam => Box::new(Beam::new(start.clone(), size)),
                Tactic::Exhaustive => Box::new(Exhaustive::new(start.clone(), size)),
                Tactic::Sat => Box::new(Sat::new(problem, &pinned, size)),
            }
        };
        let mut team =
            if is_forest { FOREST_TEAM } else { GENERAL_TEAM }.map(|(method, aim, share)| {
                // Setting up the solver is costly, so the others may do as much before it starts.
                let setup = if method == Tactic::Sat { 8 * problem.len().pow(2) as u64 } else { 0 };
                Member { method, aim, share, spent: setup, size: 0, search: None }
            });
        while self.goes_on() {
            let Some(member) = next_turn(&mut team, *self.bounds, begin) else { break };
            match member.advance(effort)? {
                SearchStatus::Found(cover) => self.offer(cover, effort)?,
                SearchStatus::Impossible if is_forest || member.method == Tactic::Sat => {
                    self.raise(member.size + 1);
                }
                SearchStatus::Undecided | SearchStatus::Impossible | SearchStatus::GivenUp => {}
            }
        }
        Ok(())
    }
}

/// The member that is furthest behind its share, with a search for the size that it now aims at.
fn next_turn<'t, 'a>(
    team: &'t mut [Member<'a>],
    bounds: CountBounds,
    begin: impl Fn(Tactic, usize) -> Box<dyn Search + 'a>,
) -> Option<&'t mut Member<'a>> {
    let size = |member: &Member| match member.aim {
        Aim::LowerBound => bounds.lower,
        Aim::BelowBest => bounds.upper - 1,
    };
    // With one size left, two members of one method would do the same work.
    let prover = team[0].method;
    let is_twin = |member: &Member| {
        member.method == prover && member.aim == Aim::BelowBest && size(member) == bounds.lower
    };
    if let Some(twin) = team.iter().position(|it| is_twin(it) && it.size == bounds.lower) {
        // It has asked for that size for longer.
        (team[0].size, team[0].search) =
            (std::mem::take(&mut team[twin].size), team[twin].search.take());
    }
    let able =
        team.iter_mut().filter(|it| !is_twin(it) && (it.search.is_some() || it.size != size(it)));
    let member = able.min_by_key(|member| member.spent / member.share)?;
    if member.size != size(member) {
        member.size = size(member);
        member.search = Some(begin(member.method, member.size));
    }
    Some(member)
}

impl Member<'_> {
    fn advance(&mut self, effort: &mut Effort) -> Result<SearchStatus, Stopped> {
        let Some(search) = &mut self.search else { return Ok(SearchStatus::GivenUp) };
        let before = effort.spent();
        let verdict = search.advance(effort)?;
        self.spent += effort.spent() - before;
        if !matches!(verdict, SearchStatus::Undecided) {
            self.search = None;
        }
        Ok(verdict)
    }
}
