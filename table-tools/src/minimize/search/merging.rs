//! Three searches for a partition that place one node after another: greedy, beam and exhaustive.
//!
//! They find machines fast, above all where a table is a sparse sample of a small one. They never
//! let classes overlap, so finding none proves something only on a forest.

use std::cmp::Reverse;

use super::folding::{Checkpoint, Fit, Folding};
use super::{Cover, Effort, Search, SearchStatus, Stopped};

/// Up to this many open nodes are all weighed at each choice; of more, as many of the fringe.
const WEIGHED: usize = 128;
/// The words of memory that one level of a beam may take.
const BEAM_MEMORY: usize = 1 << 23;

/// Puts each node in turn into the class with the best evidence.
pub(super) fn greedy(mut folding: Folding, effort: &mut Effort) -> Result<Cover, Stopped> {
    let mut fits = Vec::new();
    for node in folding.nodes() {
        if folding.is_open(node) {
            folding.fits(node, usize::MAX, &mut fits);
            folding.place(
                node,
                fits.iter().min_by_key(|fit| Reverse(fit.evidence)).map(|fit| fit.class),
            );
            folding.commit();
            effort.spend(folding.take_work())?;
        }
    }
    Ok(folding.cover())
}

/// The open node that is best placed next, and the classes that take it, the best supported first.
struct Placement {
    node: usize,
    fits: Vec<Fit>,
}

/// Chooses the node with the fewest places for the root of its weight; `None` if no node is open.
/// On random chains the root makes the search a third shorter than the weight itself does.
fn choose(
    folding: &mut Folding,
    most: usize,
    effort: &mut Effort,
) -> Result<Option<Placement>, Stopped> {
    let weighed = |node| (Reverse(folding.weight(node)), node);
    let mut nodes = Vec::with_capacity(WEIGHED + 1);
    nodes.extend(
        folding.nodes().filter(|&node| folding.is_open(node)).take(WEIGHED + 1).map(weighed),
    );
    if nodes.len() > WEIGHED {
        nodes.truncate(1);
        nodes.extend(folding.fringe().take(WEIGHED).map(weighed));
    }
    nodes.sort_unstable();
    let has_room = usize::from(folding.classes() < most);
    let (mut best, mut least) = (None, f64::INFINITY);
    let (mut fits, mut best_fits) = (Vec::new(), Vec::new());
    for (Reverse(weight), node) in nodes {
        let weight = (weight as f64).sqrt();
        // With this many places the node is no better than the best, so counting can stop there.
        let too_many = ((least * weight).ceil() as usize).max(2);
        folding.fits(node, too_many - has_room, &mut fits);
        let places = fits.len() + has_room;
        if places < too_many {
            (best, least) = (Some(node), places as f64 / weight);
            std::mem::swap(&mut fits, &mut best_fits);
        }
        if places <= 1 {
            break;
        }
    }
    effort.spend(folding.take_work() + folding.nodes().len() / 4 + 20)?;
    best_fits.sort_by_key(|fit| Reverse(fit.evidence));
    Ok(best.map(|node| Placement { node, fits: best_fits }))
}

/// Backtracking over every partition into at most `most` classes.
pub(super) struct Exhaustive<'a> {
    folding: Folding<'a>,
    most: usize,
    forks: Vec<ChoicePoint>,
}

/// A node, and the places that are still to be tried for it, the next one last.
struct ChoicePoint {
    node: usize,
    places: Vec<Option<usize>>,
    mark: Checkpoint,
}

impl<'a> Exhaustive<'a> {
    pub(super) fn new(folding: Folding<'a>, most: usize) -> Self {
        Self { folding, most, forks: Vec::new() }
    }
}

impl Search for Exhaustive<'_> {
    fn advance(&mut self, effort: &mut Effort) -> Result<SearchStatus, Stopped> {
        let Some(Placement { node, fits }) = choose(&mut self.folding, self.most, effort)? else {
            return Ok(SearchStatus::Found(self.folding.cover()));
        };
        let new_class = (self.folding.classes() < self.most).then_some(None);
        let places = new_class.into_iter().chain(fits.iter().rev().map(|fit| Some(fit.class)));
        self.forks.push(ChoicePoint { node, places: places.collect(), mark: self.folding.mark() });
        while let Some(fork) = self.forks.last_mut() {
            if let Some(place) = fork.places.pop() {
                self.folding.undo(fork.mark);
                self.folding.place(fork.node, place);
                return Ok(SearchStatus::Undecided);
            }
            self.forks.pop();
        }
        Ok(SearchStatus::Impossible)
    }
}

/// Follows the most likely few partitions side by side, and twice as many after each failure.
pub(super) struct Beam<'a> {
    start: Folding<'a>,
    most: usize,
    width: usize,
    /// Each partition with the bits of evidence for it.
    level: Vec<(usize, Folding<'a>)>,
}

impl<'a> Beam<'a> {
    pub(super) fn new(start: Folding<'a>, most: usize) -> Self {
        Self { start, most, width: 2, level: Vec::new() }
    }
}

impl Search for Beam<'_> {
    fn advance(&mut self, effort: &mut Effort) -> Result<SearchStatus, Stopped> {
        if self.level.is_empty() {
            self.width *= 2;
            if self.width * self.start.size() > BEAM_MEMORY {
                return Ok(SearchStatus::GivenUp);
            }
            self.level.push((0, self.start.clone()));
        }
        let mut moves = Vec::new();
        for (index, (score, folding)) in self.level.iter_mut().enumerate() {
            let Some(Placement { node, fits }) = choose(folding, self.most, effort)? else {
                return Ok(SearchStatus::Found(folding.cover()));
            };
            folding.commit();
            let joins = fits.iter().map(|fit| (fit.evidence, Some(fit.class)));
            // Beforehand, each unused class is as likely as each used one.
            let unused = (self.most - folding.classes()).checked_ilog2();
            let places = joins.chain(unused.map(|bits| (bits as usize, None)));
            moves.extend(places.map(|(gain, place)| (*score + gain, index, node, place)));
        }
        moves.sort_by_key(|&(score, ..)| Reverse(score));
        moves.truncate(self.width);
        effort.spend(moves.len() * self.start.size() / 4)?;
        let made = moves.into_iter().map(|(score, index, node, place)| {
            let mut folding = self.level[index].1.clone();
            folding.place(node, place);
            (score, folding)
        });
        self.level = made.collect();
        Ok(SearchStatus::Undecided)
    }
}
