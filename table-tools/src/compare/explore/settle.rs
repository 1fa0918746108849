//! Dividing a rule's words by the values that it gives the variables.
//!
//! `n := n + 1` divides nothing, `previous(a > b)` makes two sets, and `limit := speed` one for each
//! speed. A hasty search takes a few of those.

use std::collections::{BTreeMap, VecDeque};

use super::product::Product;
use super::unit::Fact;
use crate::decision::Node;
use crate::model::{Exhausted, Expr, Operator, Place, Predicate, SheetId, Value, ValueSet};

/// The sets that a hasty search makes of one rule's words.
const FEW: usize = 8;

/// Some words, and what is known of the numbers there.
#[derive(Clone)]
struct Piece {
    words: Node,
    numbers: Vec<Expr<usize>>,
    /// The signals that were halved.
    ranges: BTreeMap<usize, (Value, Value)>,
}

impl Piece {
    fn is_open(&self, number: &Expr<usize>) -> bool {
        let (low, high) = self.bounds(number);
        low < high
    }

    fn bounds(&self, number: &Expr<usize>) -> (i128, i128) {
        number.bounds_where(&|it| self.ranges.get(&it.signal).copied().unwrap_or((0, it.last)))
    }

    /// The outermost comparison or signal that keeps a number from being one value.
    fn question<'e>(&self, number: &'e Expr<usize>) -> Option<&'e Expr<usize>> {
        match number {
            _ if !self.is_open(number) => None,
            Expr::Binary(Operator::Test(_), ..) | Expr::Variable(_) | Expr::Number(_) => {
                Some(number)
            }
            Expr::Abs(operand) => self.question(operand),
            Expr::Binary(_, left, right) => self.question(left).or_else(|| self.question(right)),
        }
    }
}

impl Product<'_> {
    /// The values that `numbers` take on some words, each with its words.
    pub(super) fn settled(
        &mut self,
        words: Node,
        numbers: Vec<Expr<usize>>,
        is_hasty: bool,
    ) -> Result<Vec<(Vec<Value>, Node)>, Exhausted> {
        if numbers.is_empty() {
            return Ok(vec![(Vec::new(), words)]);
        }
        let mut found: BTreeMap<Vec<Value>, Vec<Node>> = BTreeMap::new();
        let mut open = VecDeque::from([Piece { words, numbers, ranges: BTreeMap::new() }]);
        while let Some(piece) = open.pop_front() {
            self.decisions.budget.spend(4 * piece.numbers.len())?;
            let Some(question) = piece.numbers.iter().find_map(|it| piece.question(it)) else {
                let values = piece.numbers.iter().map(|it| piece.bounds(it).0 as Value).collect();
                found.entry(values).or_default().push(piece.words);
                continue;
            };
            let mut halves = self.halves(&piece, question)?;
            if is_hasty && halves.len() == 2 && found.len() + open.len() >= FEW {
                halves.swap_remove(self.pick(2));
            }
            open.extend(halves);
        }
        found
            .into_iter()
            .map(|(values, sets)| Ok((values, self.decisions.first_of(&sets)?)))
            .collect()
    }

    /// The piece for each answer to a question that some of its words give.
    fn halves(&mut self, piece: &Piece, question: &Expr<usize>) -> Result<Vec<Piece>, Exhausted> {
        let mut halves = [piece.clone(), piece.clone()];
        let fact = match question {
            Expr::Binary(Operator::Test(comparison), left, right) => {
                for (truth, half) in (0..).zip(&mut halves) {
                    half.numbers
                        .iter_mut()
                        .for_each(|it| it.replace(question, &Expr::Number(truth)));
                }
                let (left, right) = ((**left).clone(), (**right).clone());
                let predicate =
                    Predicate { left, comparison: *comparison, right, texts: Default::default() };
                // No message of a search names a cell.
                Fact::of(
                    &predicate,
                    Place { sheet: SheetId(0), row: 0, column: 0 },
                    &mut self.decisions,
                )
            }
            Expr::Variable(it) => {
                let (low, high) = piece.ranges.get(&it.signal).copied().unwrap_or((0, it.last));
                let middle = low.midpoint(high);
                halves[0].ranges.insert(it.signal, (low, middle));
                halves[1].ranges.insert(it.signal, (middle + 1, high));
                Fact::Among(it.signal, ValueSet::between(middle + 1, high))
            }
            Expr::Number(_) | Expr::Abs(_) | Expr::Binary(..) => {
                unreachable!("no such question is asked")
            }
        };
        let answers = match fact {
            Fact::Constant(truth) => Node::leaf(truth.into()),
            Fact::Among(signal, values) => {
                let yes = self.decisions.of_literals(vec![(signal, values)], Node::leaf(1))?;
                self.decisions.first_of(&[yes, Node::leaf(0)])?
            }
        };
        let shares = self.decisions.split(piece.words, answers, &mut self.splits)?;
        Ok(shares
            .iter()
            .map(|&(answer, words)| Piece { words, ..halves[answer].clone() })
            .collect())
    }
}
