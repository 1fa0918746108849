//! Sets of states as conjunctions, in terms that suit each register.
//!
//! A state is "none of the others", so that a cube can grow by one state at a time. A number has a
//! lower and an upper bound, and so has the difference of two, as in the zones of timed automata.

use super::aig::Bit;
use super::netlist::{Kind, Netlist};
use crate::model::{Circuit, Comparison, Expr, Operator, Predicate, Value};

/// With more values than this, a register of names is described bit by bit.
const MOST_NAMES: Value = 24;
/// With more numbers than this in a cube, their differences are left out.
const MOST_PAIRED: usize = 4;

pub(super) type Cube = Vec<Literal>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Literal {
    pub(super) bit: Bit,
    /// Whether it holds at the start.
    pub(super) at_start: bool,
    pub(super) bound: Option<Bound>,
}

/// `plus - minus >= least`, on registers by index. A missing one is 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Bound {
    plus: Option<usize>,
    minus: Option<usize>,
    pub(super) least: i64,
}

pub(super) fn holds_start(cube: &[Literal]) -> bool {
    cube.iter().all(|literal| literal.at_start)
}

impl Bound {
    fn difference(&self, value: impl Fn(usize) -> Value) -> i64 {
        i64::from(self.plus.map_or(0, &value)) - i64::from(self.minus.map_or(0, &value))
    }

    /// The `least` with which it says nothing.
    pub(super) fn loosest(&self, netlist: &Netlist) -> i64 {
        -i64::from(self.minus.map_or(0, |minus| netlist.registers[minus].last))
    }

    pub(super) fn literal(self, netlist: &mut Netlist) -> Literal {
        let (aig, registers) = (&mut netlist.aig, &netlist.registers);
        let [plus, minus] = [self.plus, self.minus].map(|index| match index {
            Some(it) => {
                Expr::Variable(aig.variable(registers[it].now.clone(), 0, registers[it].last))
            }
            None => Expr::Number(0),
        });
        let Ok(bit) = aig.holds(&Predicate {
            left: plus.then(Operator::Subtract, minus),
            comparison: Comparison::AtLeast,
            right: Expr::Number(self.least.into()),
            texts: Default::default(),
        });
        let at_start = self.difference(|it| registers[it].start) >= self.least;
        Literal { bit, at_start, bound: Some(self) }
    }
}

impl Netlist {
    /// A cube of states that agree with `state` on these bits of these registers. What is best
    /// dropped from a lemma comes first.
    pub(super) fn cube(&mut self, state: &[Value], masks: &[(usize, Value)]) -> Cube {
        let (mut numbers, mut rest) = (Vec::new(), Vec::new());
        for &(index, mask) in masks {
            let (register, now) = (&self.registers[index], state[index]);
            let known = register.now.iter().enumerate().filter(|(place, _)| mask >> place & 1 == 1);
            match register.kind {
                Kind::Number | Kind::Clock(_) if register.last > 1 => numbers.push(index),
                _ if register.last < MOST_NAMES => {
                    for other in (0..=register.last).filter(|other| (other ^ now) & mask != 0) {
                        let bit = !self.aig.equals(&register.now, other);
                        rest.push(Literal { bit, at_start: register.start != other, bound: None });
                    }
                }
                _ => rest.extend(known.map(|(place, bit)| Literal {
                    bit: bit.negated_if(now >> place & 1 == 0),
                    at_start: (register.start ^ now) >> place & 1 == 0,
                    bound: None,
                })),
            }
        }
        let alone = numbers.iter().flat_map(|&it| [(Some(it), None), (None, Some(it))]);
        let paired = if numbers.len() <= MOST_PAIRED { &numbers[..] } else { &[] };
        let pairs = paired.iter().flat_map(|&a| paired.iter().map(move |&b| (Some(a), Some(b))));
        let mut cube = Cube::new();
        for (plus, minus) in alone.chain(pairs.filter(|(a, b)| a != b)) {
            let mut bound = Bound { plus, minus, least: 0 };
            bound.least = bound.difference(|it| state[it]);
            if bound.least > bound.loosest(self) {
                cube.push(bound.literal(self));
            }
        }
        cube.extend(rest);
        cube
    }
}
