//! The order of the variables, which decides whether diagrams stay small.
//!
//! A diagram's width at a level grows with the information that must cross that level. So parts are
//! laid on a line such that few signals cross any point of it: greedily from a few starts, keeping
//! the best line, the written one included. The order is static, and that is its weak spot.

use std::collections::BTreeSet;

/// How many starts are tried, for all but huge systems.
const STARTS: usize = 6;
const HUGE: usize = 500;

/// Items that share a signal, and its width in bits.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Net {
    pub(super) items: Vec<usize>,
    pub(super) bits: u32,
}

/// The items `0..count` in a good order.
pub(super) fn lined_up(count: usize, nets: &[Net]) -> Vec<usize> {
    let mut best: Vec<usize> = (0..count).collect();
    if count < 3 {
        return best;
    }
    let mut nets_of = vec![Vec::new(); count];
    for (index, net) in nets.iter().enumerate().filter(|(_, net)| net.items.len() > 1) {
        net.items.iter().for_each(|&item| nets_of[item].push(index));
    }
    let graph = Hypergraph { nets, nets_of };
    let (mut least, mut start) = (graph.cost(&best), 0);
    for round in 1..=if count > HUGE { 2 } else { STARTS } {
        let line = graph.grown_from(start);
        // Where one line ends is a far corner, and so a good place to start the next.
        start = if round % 2 == 1 { line[count - 1] } else { count * round / (STARTS + 1) };
        let cost = graph.cost(&line);
        if cost < least {
            (best, least) = (line, cost);
        }
    }
    best
}

struct Hypergraph<'a> {
    nets: &'a [Net],
    nets_of: Vec<Vec<usize>>,
}

impl Hypergraph<'_> {
    /// How the bits that cross the end of the line change if `item` comes next. `placed` counts
    /// each net's items on the line.
    fn growth(&self, item: usize, placed: &[usize]) -> i64 {
        let change = |&net: &usize| match placed[net] {
            0 => i64::from(self.nets[net].bits),
            count if count + 1 == self.nets[net].items.len() => -i64::from(self.nets[net].bits),
            _ => 0,
        };
        self.nets_of[item].iter().map(change).sum()
    }

    /// An estimate of the nodes that this order needs.
    fn cost(&self, line: &[usize]) -> u128 {
        let (mut placed, mut crossing, mut cost) = (vec![0; self.nets.len()], 0, 0u128);
        for &item in line {
            crossing += self.growth(item, &placed);
            self.nets_of[item].iter().for_each(|&net| placed[net] += 1);
            // Signals are seldom independent, so four bits are taken to double the width.
            cost += (4 + crossing as u128 % 4) << (crossing / 4).min(100);
        }
        cost
    }

    fn grown_from(&self, start: usize) -> Vec<usize> {
        let mut placed = vec![0; self.nets.len()];
        let mut rest: BTreeSet<usize> = (0..self.nets_of.len()).collect();
        // The neighbours of the line, those that have waited longest first.
        let (mut line, mut border) = (Vec::new(), vec![start]);
        rest.remove(&start);
        loop {
            let cheapest = (0..border.len()).min_by_key(|&at| self.growth(border[at], &placed));
            let Some(item) = cheapest.map(|at| border.remove(at)).or_else(|| rest.pop_first())
            else {
                return line;
            };
            line.push(item);
            for &net in &self.nets_of[item] {
                if placed[net] == 0 {
                    border.extend(self.nets[net].items.iter().filter(|item| rest.remove(item)));
                }
                placed[net] += 1;
            }
        }
    }
}
