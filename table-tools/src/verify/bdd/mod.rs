//! Sets as binary decision diagrams, on `biodivine-lib-bdd`, with every operation metered.
//!
//! The library asks a callback for the value of each pair of nodes. Ours counts the work, and past
//! a limit answers "false" to everything, which ends even a huge operation at once. Diagrams share
//! no nodes, so an operation costs at least the size of its operands.

use std::rc::Rc;

use biodivine_lib_bdd::{Bdd, BddNode, BddPointer, BddVariable};

use super::meter::{Limited, Meter, Stop};

/// A variable's place in the order, from the top.
pub(super) type Level = usize;

/// The value of a pair of nodes, where the leaves among them settle it.
type Leaves = fn(Option<bool>, Option<bool>) -> Option<bool>;

const AND: Leaves = |left, right| match (left, right) {
    (Some(false), _) | (_, Some(false)) => Some(false),
    (Some(true), _) => right,
    _ => None,
};

const OR: Leaves = |left, right| match (left, right) {
    (Some(true), _) | (_, Some(true)) => Some(true),
    (Some(false), _) => right,
    _ => None,
};

const MINUS: Leaves = |left, right| match (left, right) {
    (Some(false), _) | (_, Some(true)) => Some(false),
    (Some(true), Some(false)) => Some(true),
    _ => None,
};

/// The variables that sets range over. Cheap to clone.
#[derive(Debug, Clone)]
pub(super) struct Space {
    meter: Rc<Meter>,
    levels: u16,
}

/// A set of assignments to the variables of one space. Cheap to clone.
#[derive(Debug, Clone)]
pub(super) struct Set(Rc<Held>);

#[derive(Debug)]
struct Held {
    bdd: Bdd,
    space: Space,
}

impl Drop for Held {
    fn drop(&mut self) {
        self.space.meter.release(self.bdd.size());
    }
}

impl Space {
    pub(super) fn new(meter: Rc<Meter>, levels: usize) -> Limited<Self> {
        Ok(Self { meter, levels: levels.try_into().map_err(|_| Stop::Width)? })
    }

    pub(super) fn meter(&self) -> &Meter {
        &self.meter
    }

    pub(super) fn levels(&self) -> usize {
        self.levels.into()
    }

    fn hold(&self, bdd: Bdd) -> Set {
        self.meter.hold(bdd.size());
        Set(Rc::new(Held { bdd, space: self.clone() }))
    }

    fn of_nodes(&self, nodes: &[BddNode]) -> Set {
        self.hold(Bdd::from_nodes(nodes).expect("nodes are built in the order of their levels"))
    }

    pub(super) fn constant(&self, truth: bool) -> Set {
        if truth { self.cube(Vec::new()) } else { self.of_nodes(&[BddNode::mk_zero(self.levels)]) }
    }

    /// The assignments with these values at these levels, which are distinct.
    pub(super) fn cube(&self, mut literals: Vec<(Level, bool)>) -> Set {
        literals.sort_unstable();
        let mut nodes = vec![BddNode::mk_zero(self.levels), BddNode::mk_one(self.levels)];
        for &(level, value) in literals.iter().rev() {
            let (rest, none) = (BddPointer::from_index(nodes.len() - 1), BddPointer::zero());
            let (low, high) = if value { (none, rest) } else { (rest, none) };
            nodes.push(BddNode::mk_node(BddVariable::from_index(level), low, high));
        }
        self.of_nodes(&nodes)
    }

    /// `high` where the variable is true, else `low`.
    pub(super) fn branch(&self, level: Level, low: &Set, high: &Set) -> Limited<Set> {
        self.cube(vec![(level, true)]).choose(high, low)
    }

    pub(super) fn all_of(&self, sets: Vec<Set>) -> Limited<Set> {
        Ok(in_pairs(sets, Set::and)?.unwrap_or_else(|| self.constant(true)))
    }

    pub(super) fn any_of(&self, sets: Vec<Set>) -> Limited<Set> {
        Ok(in_pairs(sets, Set::or)?.unwrap_or_else(|| self.constant(false)))
    }
}

/// Joins neighbours round by round, so that no large result is copied once for each item.
pub(super) fn in_pairs<T: Clone>(
    mut items: Vec<T>,
    join: impl Fn(&T, &T) -> Limited<T>,
) -> Limited<Option<T>> {
    while items.len() > 1 {
        let joined = items.chunks(2).map(|pair| match pair {
            [first, second] => join(first, second),
            _ => Ok(pair[0].clone()),
        });
        items = joined.collect::<Limited<_>>()?;
    }
    Ok(items.pop())
}

impl Set {
    fn bdd(&self) -> &Bdd {
        &self.0.bdd
    }

    fn space(&self) -> &Space {
        &self.0.space
    }

    /// In nodes.
    pub(super) fn size(&self) -> usize {
        self.bdd().size()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.bdd().is_false()
    }

    pub(super) fn is_all(&self) -> bool {
        self.bdd().is_true()
    }

    pub(super) fn not(&self) -> Self {
        self.space().hold(self.bdd().not())
    }

    pub(super) fn and(&self, other: &Self) -> Limited<Self> {
        match () {
            () if self.is_all() || other.is_empty() => Ok(other.clone()),
            () if other.is_all() || self.is_empty() => Ok(self.clone()),
            () => self.apply(other, AND),
        }
    }

    pub(super) fn or(&self, other: &Self) -> Limited<Self> {
        match () {
            () if self.is_empty() || other.is_all() => Ok(other.clone()),
            () if other.is_empty() || self.is_all() => Ok(self.clone()),
            () => self.apply(other, OR),
        }
    }

    pub(super) fn minus(&self, other: &Self) -> Limited<Self> {
        if other.is_empty() { Ok(self.clone()) } else { self.apply(other, MINUS) }
    }

    pub(super) fn meets(&self, other: &Self) -> Limited<bool> {
        Ok(!self.and(other)?.is_empty())
    }

    pub(super) fn is_within(&self, other: &Self) -> Limited<bool> {
        Ok(self.minus(other)?.is_empty())
    }

    fn apply(&self, other: &Self, leaves: Leaves) -> Limited<Self> {
        let bdd = self.space().meter.run(|operation| {
            let metered = |a, b| if operation.goes_on() { leaves(a, b) } else { Some(false) };
            Bdd::binary_op(self.bdd(), other.bdd(), metered)
        })?;
        Ok(self.space().hold(bdd))
    }

    /// `inside` within this set and `outside` elsewhere.
    pub(super) fn choose(&self, inside: &Self, outside: &Self) -> Limited<Self> {
        let bdd = self.space().meter.run(|operation| {
            Bdd::ternary_op(self.bdd(), inside.bdd(), outside.bdd(), |test, a, b| match test {
                _ if !operation.goes_on() => Some(false),
                Some(true) => a,
                Some(false) => b,
                None if a == b => a,
                None => None,
            })
        })?;
        Ok(self.space().hold(bdd))
    }

    /// The intersection with the `hidden` variables set free, in one pass.
    pub(super) fn and_hiding(&self, other: &Self, hidden: &dyn Fn(Level) -> bool) -> Limited<Self> {
        let bdd = self.space().meter.run(|operation| {
            Bdd::binary_op_nested(
                self.bdd(),
                other.bdd(),
                |variable| hidden(variable.to_index()),
                |a, b| if operation.goes_on() { AND(a, b) } else { Some(false) },
                |a, b| if operation.goes_on() { OR(a, b) } else { Some(false) },
            )
        })?;
        Ok(self.space().hold(bdd))
    }

    pub(super) fn hiding(&self, hidden: &dyn Fn(Level) -> bool) -> Limited<Self> {
        if self.levels().any(hidden) {
            self.and_hiding(&self.space().constant(true), hidden)
        } else {
            Ok(self.clone())
        }
    }

    /// The same set over other variables, which must stand in the same order.
    pub(super) fn moved(&self, to: impl Fn(Level) -> Level) -> Self {
        let mut nodes = self.bdd().clone().to_nodes();
        for node in nodes.iter_mut().skip(2) {
            node.var = BddVariable::from_index(to(node.var.to_index()));
        }
        self.space().of_nodes(&nodes)
    }

    /// The variables that it depends on, with repeats.
    pub(super) fn levels(&self) -> impl Iterator<Item = Level> {
        self.bdd().pointers().skip(2).map(|node| self.bdd().var_of(node).to_index())
    }

    pub(super) fn contains(&self, value: impl Fn(Level) -> bool) -> bool {
        let (bdd, mut node) = (self.bdd(), self.bdd().root_pointer());
        while !node.is_terminal() {
            let is_set = value(bdd.var_of(node).to_index());
            node = if is_set { bdd.high_link_of(node) } else { bdd.low_link_of(node) };
        }
        node.is_one()
    }

    /// A member that keeps the `preferred` values wherever the levels above allow it, as the levels
    /// at which it departs from them. `None` for the empty set.
    pub(super) fn member(&self, preferred: impl Fn(Level) -> bool) -> Option<Vec<Level>> {
        let (bdd, mut node, mut flipped) = (self.bdd(), self.bdd().root_pointer(), Vec::new());
        while !node.is_terminal() {
            let level = bdd.var_of(node).to_index();
            let links = [bdd.low_link_of(node), bdd.high_link_of(node)];
            let first = usize::from(preferred(level));
            flipped.extend(links[first].is_zero().then_some(level));
            node = if links[first].is_zero() { links[1 - first] } else { links[first] };
        }
        node.is_one().then_some(flipped)
    }
}
