//! And-inverter graphs: Boolean functions as two-input "and" gates, of which equal ones are shared.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::ops::Not;

use rustc_hash::FxHashMap;

use crate::model::{Circuit, Expr, Value, ValueSet, Variable};

/// A node, or its negation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bit(u32);

impl Bit {
    pub(crate) const FALSE: Self = Self(0);
    pub(crate) const TRUE: Self = Self(1);

    pub(crate) fn node(self) -> usize {
        self.0 as usize / 2
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    pub(crate) fn negated_if(self, negates: bool) -> Self {
        Self(self.0 ^ u32::from(negates))
    }

    /// Its truth, given that of every node.
    pub(super) fn truth(self, nodes: &[bool]) -> bool {
        nodes[self.node()] != self.is_negated()
    }
}

impl Not for Bit {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

/// A gate comes after its operands. A leaf is given by the index of its number, and its place in that.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Node {
    False,
    Input(u32, u8),
    Latch(u32, u8),
    And(Bit, Bit),
}

#[derive(Debug, Clone)]
pub(crate) struct Aig {
    pub(crate) nodes: Vec<Node>,
    gates: FxHashMap<(Bit, Bit), Bit>,
    /// The bits behind the variables of expressions.
    numbers: Vec<Vec<Bit>>,
}

/// The bits of the values from 0 to `last`.
pub(super) fn width(last: Value) -> u8 {
    (Value::BITS - last.leading_zeros()) as u8
}

/// The value of some bits, the lowest first.
pub(super) fn value(bits: &[Bit], nodes: &[bool]) -> Value {
    bits.iter().rev().fold(0, |high, bit| high << 1 | Value::from(bit.truth(nodes)))
}

impl Aig {
    pub(super) fn new() -> Self {
        Self { nodes: vec![Node::False], gates: FxHashMap::default(), numbers: Vec::new() }
    }

    pub(super) fn add(&mut self, node: Node) -> Bit {
        self.nodes.push(node);
        Bit(2 * (self.nodes.len() as u32 - 1))
    }

    pub(crate) fn and(&mut self, a: Bit, b: Bit) -> Bit {
        let (low, high) = if a.0 < b.0 { (a, b) } else { (b, a) };
        if low.0 == Bit::FALSE.0 || low.0 == high.0 ^ 1 {
            return Bit::FALSE;
        } else if low.0 == Bit::TRUE.0 || low.0 == high.0 {
            return high;
        }
        let new = Bit(2 * self.nodes.len() as u32);
        let gate = *self.gates.entry((low, high)).or_insert(new);
        if gate.0 == new.0 {
            self.nodes.push(Node::And(low, high));
        }
        gate
    }

    pub(crate) fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub(crate) fn all(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        bits.into_iter().fold(Bit::TRUE, |all, bit| self.and(all, bit))
    }

    pub(crate) fn any(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        !self.all(bits.into_iter().map(Bit::not))
    }

    pub(super) fn either(&mut self, test: Bit, then: Bit, otherwise: Bit) -> Bit {
        match (then, otherwise) {
            _ if then == otherwise => then,
            (Bit::TRUE, _) => self.or(test, otherwise),
            (_, Bit::TRUE) => self.or(!test, then),
            _ => {
                let cases = [self.and(test, then), self.and(!test, otherwise)];
                self.any(cases)
            }
        }
    }

    pub(crate) fn same(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        let bit = |bits: &[Bit], place| bits.get(place).copied().unwrap_or(Bit::FALSE);
        (0..a.len().max(b.len())).fold(Bit::TRUE, |all, place| {
            let same = self.either(bit(a, place), bit(b, place), !bit(b, place));
            self.and(all, same)
        })
    }

    /// Both have the same width.
    pub(super) fn is_below(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        a.iter().zip(b).fold(Bit::FALSE, |lower, (&a, &b)| {
            let (one, both) = (self.or(b, lower), self.and(b, lower));
            self.either(a, both, one)
        })
    }

    pub(super) fn equals(&mut self, bits: &[Bit], value: Value) -> Bit {
        let places = bits.iter().enumerate().rev();
        self.all(places.map(|(place, bit)| bit.negated_if(value >> place & 1 == 0)))
    }

    pub(super) fn at_least(&mut self, bits: &[Bit], least: u64) -> Bit {
        if least >> bits.len() > 0 {
            return Bit::FALSE;
        }
        bits.iter().enumerate().fold(Bit::TRUE, |lower, (place, &bit)| {
            if least >> place & 1 == 1 { self.and(bit, lower) } else { self.or(bit, lower) }
        })
    }

    /// "The number, which is at most `last`, has one of `values`."
    pub(super) fn among(&mut self, bits: &[Bit], last: Value, values: &ValueSet) -> Bit {
        values.intervals().iter().fold(Bit::FALSE, |earlier, &(low, high)| {
            let inside = if low == high && high < last {
                self.equals(bits, low)
            } else {
                let beyond = if high < last { u64::from(high) + 1 } else { u64::MAX };
                let ends = [self.at_least(bits, low.into()), !self.at_least(bits, beyond)];
                self.all(ends)
            };
            self.or(earlier, inside)
        })
    }

    /// Some bits as a variable of expressions. They count from `low`.
    pub(super) fn variable(&mut self, bits: Vec<Bit>, low: i64, last: Value) -> Variable<usize> {
        self.numbers.push(bits);
        Variable { signal: self.numbers.len() - 1, low, last }
    }

    /// The lowest bits of a number.
    pub(super) fn bits(&mut self, number: &Expr<usize>, width: u8) -> Vec<Bit> {
        let Ok(mut bits) = self.number(number);
        bits.resize(width.into(), bits[bits.len() - 1]);
        bits
    }

    /// For each node, whether one of `roots` depends on it.
    pub(crate) fn cone(&self, roots: impl IntoIterator<Item = Bit>) -> Vec<bool> {
        let mut is_used = vec![false; self.nodes.len()];
        roots.into_iter().for_each(|root| is_used[root.node()] = true);
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if let (true, Node::And(a, b)) = (is_used[index], node) {
                (is_used[a.node()], is_used[b.node()]) = (true, true);
            }
        }
        is_used
    }

    /// A graph of only what `roots` depend on, and the roots in it.
    pub(super) fn extract(&self, roots: &[Bit]) -> (Self, Vec<Bit>) {
        let (mut part, mut copies) = (Self::new(), vec![Bit::FALSE; self.nodes.len()]);
        let copy = |copies: &[Bit], bit: Bit| copies[bit.node()].negated_if(bit.is_negated());
        let used = self.cone(roots.iter().copied()).into_iter().enumerate().filter(|it| it.1);
        for (index, _) in used {
            copies[index] = part.add(match self.nodes[index] {
                Node::And(a, b) => Node::And(copy(&copies, a), copy(&copies, b)),
                leaf => leaf,
            });
        }
        (part, roots.iter().map(|&root| copy(&copies, root)).collect())
    }

    /// The truth of every node.
    pub(super) fn evaluate(&self, latches: &[Value], inputs: &[Value]) -> Vec<bool> {
        self.evaluate_first(self.nodes.len(), latches, inputs)
    }

    /// The truths of so many nodes.
    pub(super) fn evaluate_first(
        &self,
        count: usize,
        latches: &[Value],
        inputs: &[Value],
    ) -> Vec<bool> {
        let mut truths = vec![false; count];
        let (nodes, out, mut index) = (&self.nodes[..count], &mut truths[..], 0);
        // A plain loop, since the macro runs this unoptimized.
        while index < nodes.len() {
            out[index] = match nodes[index] {
                Node::False => false,
                Node::Input(number, place) => inputs[number as usize] >> place & 1 == 1,
                Node::Latch(number, place) => latches[number as usize] >> place & 1 == 1,
                Node::And(Bit(a), Bit(b)) => {
                    (out[a as usize / 2] != (a % 2 == 1)) & (out[b as usize / 2] != (b % 2 == 1))
                }
            };
            index += 1;
        }
        truths
    }

    /// The registers that these leaves belong to, each with a mask of its bits among them.
    pub(super) fn latches(&self, leaves: &[Bit]) -> Vec<(usize, Value)> {
        let mut masks = BTreeMap::new();
        for leaf in leaves {
            if let Node::Latch(register, place) = self.nodes[leaf.node()] {
                *masks.entry(register as usize).or_default() |= 1 << place;
            }
        }
        masks.into_iter().collect()
    }

    /// Leaves whose truths are enough to give `roots` theirs. Where there is a choice, it is an
    /// operand that is needed anyway, or else one that rests on no latch.
    pub(super) fn justify(&self, truths: &[bool], roots: Vec<Bit>) -> Vec<Bit> {
        let end = roots.iter().map(|root| root.node() + 1).max().unwrap_or(0);
        let mut latches = vec![0u32; end];
        for (index, node) in self.nodes[..end].iter().enumerate() {
            latches[index] = match *node {
                Node::False | Node::Input(..) => 0,
                Node::Latch(..) => 1,
                Node::And(a, b) => match (a.truth(truths), b.truth(truths)) {
                    (true, true) => latches[a.node()].saturating_add(latches[b.node()]),
                    (false, false) => latches[a.node()].min(latches[b.node()]),
                    (false, true) => latches[a.node()],
                    (true, false) => latches[b.node()],
                },
            };
        }
        let (mut is_needed, mut pending, mut leaves) = (vec![false; end], roots, Vec::new());
        while let Some(bit) = pending.pop() {
            if std::mem::replace(&mut is_needed[bit.node()], true) {
                continue;
            }
            match self.nodes[bit.node()] {
                Node::And(a, b) if truths[bit.node()] => pending.extend([a, b]),
                Node::And(a, b) => pending.extend(
                    ([a, b].into_iter().filter(|it| !it.truth(truths)))
                        .min_by_key(|it| (!is_needed[it.node()], latches[it.node()])),
                ),
                Node::False => {}
                _ => leaves.push(bit),
            }
        }
        leaves
    }
}

impl Circuit for Aig {
    type Signal = usize;
    type Bit = Bit;
    type Stop = Infallible;

    fn constant(&self, truth: bool) -> Bit {
        Bit::FALSE.negated_if(truth)
    }

    fn not(&self, bit: &Bit) -> Bit {
        !*bit
    }

    fn choose(&mut self, test: &Bit, then: &Bit, otherwise: &Bit) -> Result<Bit, Infallible> {
        Ok(self.either(*test, *then, *otherwise))
    }

    fn value(&mut self, variable: &Variable<usize>) -> Result<Vec<Bit>, Infallible> {
        Ok(self.numbers[variable.signal].clone())
    }
}
