//! A plain checker that lists every moment, and gives each sentence its meaning in the manual's words.
//!
//! It shares nothing with the product: no CTL, no diagrams, and loops are found by searching.

use std::collections::BTreeMap;

use table_tests::random::arithmetic::Comparison;

use super::sentence::{Fact, Role, Sentence, Subject};

/// What can be seen at one moment.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Moment {
    /// By full name: one value, or a list of actions, or a state followed by its parents.
    pub(super) values: BTreeMap<String, Vec<String>>,
    pub(super) started: bool,
    pub(super) forbidden: bool,
    pub(super) overflows: bool,
    /// The state of each instance.
    pub(super) states: Vec<String>,
}

/// Moment 0 is the start.
#[derive(Debug, Clone)]
pub(super) struct Graph {
    pub(super) moments: Vec<Moment>,
    pub(super) next: Vec<Vec<usize>>,
    /// Sets of moments that a run must meet again and again.
    pub(super) fairness: Vec<Marks>,
}

/// A truth for each moment.
pub(super) type Marks = Vec<bool>;

fn both(p: &Marks, q: &Marks) -> Marks {
    p.iter().zip(q).map(|(p, q)| *p && *q).collect()
}

fn not(p: &Marks) -> Marks {
    p.iter().map(|p| !p).collect()
}

fn implies(p: &Marks, q: &Marks) -> Marks {
    not(&both(p, &not(q)))
}

impl Fact {
    fn is_true(&self, moment: &Moment) -> bool {
        let values = |subject: &Subject| &moment.values[&subject.name];
        let number = |subject: &Subject| values(subject)[0].parse::<i64>().unwrap();
        match self {
            Self::Started => moment.started,
            Self::Bit(subject) => number(subject) == 1,
            Self::Among(subject, names) => names.iter().any(|name| values(subject).contains(name)),
            Self::Has(subject, action) => values(subject).contains(action),
            Self::Compare(subject, relation, constant) => {
                Comparison::related(number(subject), relation, *constant)
            }
            Self::Arithmetic(subjects, comparison) => {
                comparison.holds(&subjects.iter().map(number).collect::<Vec<_>>())
            }
            Self::Between(left, relation, right) => {
                Comparison::related(number(left), relation, number(right))
            }
        }
    }
}

impl Graph {
    fn marks(&self, test: impl Fn(&Moment) -> bool) -> Marks {
        self.moments.iter().map(test).collect()
    }

    /// Takes away the steps that an assumption forbids, or notes its fairness.
    pub(super) fn assume(&mut self, assumption: &Sentence) {
        let (before, after) = match assumption {
            Sentence::Prefix("infinitely often", p) => return self.fairness.push(self.truth(p)),
            Sentence::If(p, next, None) => {
                (both(&self.truth(p), &self.asked(p, true)), self.truth(next.operands()[0]))
            }
            word => (self.marks(|_| true), self.truth(word)),
        };
        for (from, next) in self.next.iter_mut().enumerate() {
            next.retain(|&to| !before[from] || after[to]);
        }
    }

    /// The steps from the nearest of `starts` to each moment.
    pub(super) fn distances(&self, starts: &Marks) -> Vec<Option<usize>> {
        let mut distances: Vec<_> = starts.iter().map(|&is_start| is_start.then_some(0)).collect();
        let mut queue: std::collections::VecDeque<_> =
            (0..starts.len()).filter(|&at| starts[at]).collect();
        while let Some(from) = queue.pop_front() {
            for &to in &self.next[from] {
                if distances[to].is_none() {
                    distances[to] = distances[from].map(|steps| steps + 1);
                    queue.push_back(to);
                }
            }
        }
        distances
    }

    /// The moments that a run may start at.
    pub(super) fn starts(&self, anywhere: bool) -> Marks {
        (0..self.moments.len()).map(|at| at == 0 || anywhere && !self.moments[at].started).collect()
    }

    /// Whether each moment that can be reached has a fair run from it.
    pub(super) fn always_goes_on(&self, anywhere: bool) -> bool {
        let fair = self.some_run_keeps(&self.marks(|_| true));
        self.distances(&self.starts(anywhere))
            .iter()
            .zip(fair)
            .all(|(distance, fair)| fair || distance.is_none())
    }

    pub(super) fn holds(&self, sentence: &Sentence) -> bool {
        let starts = self.starts(matches!(sentence, Sentence::Recovers(..)));
        !implies(&starts, &self.truth(sentence)).contains(&false)
    }

    fn some_step(&self, goal: &Marks) -> Marks {
        self.next.iter().map(|next| next.iter().any(|&to| goal[to])).collect()
    }

    fn each_step(&self, goal: &Marks) -> Marks {
        not(&self.some_step(&not(goal)))
    }

    fn some_way(&self, through: &Marks, goal: &Marks) -> Marks {
        let mut before = vec![Vec::new(); goal.len()];
        for (from, next) in self.next.iter().enumerate().filter(|&(from, _)| through[from]) {
            next.iter().for_each(|&to| before[to].push(from));
        }
        let (mut found, mut pending): (_, Vec<_>) =
            (goal.clone(), (0..goal.len()).filter(|&at| goal[at]).collect());
        while let Some(at) = pending.pop() {
            pending.extend(
                before[at].iter().filter(|&&from| !std::mem::replace(&mut found[from], true)),
            );
        }
        found
    }

    fn everywhere(&self, p: &Marks) -> Marks {
        not(&self.some_way(&self.marks(|_| true), &not(p)))
    }

    /// Some run stays `inside` if it can get to a strongly connected component that meets all fairness.
    fn some_run_keeps(&self, inside: &Marks) -> Marks {
        let (mut loops, mut pending) = (self.marks(|_| false), vec![inside.clone()]);
        while let Some(part) = pending.pop() {
            let part = both(&part, &self.some_step(&part));
            let Some(pivot) = part.iter().rposition(|&is_in| is_in) else { continue };
            let only: Marks = (0..part.len()).map(|at| at == pivot).collect();
            let leading = self.some_way(&part, &only);
            let next = self
                .next
                .iter()
                .map(|next| next.iter().copied().filter(|&to| leading[to]).collect());
            let inner = Self { moments: Vec::new(), next: next.collect(), fairness: Vec::new() };
            let component: Marks = inner.distances(&only).iter().map(Option::is_some).collect();
            let meets = |often: &Marks| both(often, &component).contains(&true);
            if meets(&self.some_step(&component)) && self.fairness.iter().all(meets) {
                loops = implies(&not(&loops), &component);
            } else {
                pending.push(both(&leading, &not(&component)));
            }
            pending.push(both(&part, &not(&leading)));
        }
        self.some_way(inside, &loops)
    }

    /// On every run `goal` comes, within the bound if there is one.
    pub(super) fn comes(&self, goal: &Marks, bound: Option<usize>) -> Marks {
        match bound {
            None => not(&self.some_run_keeps(&not(goal))),
            Some(steps) => {
                (0..steps).fold(goal.clone(), |soon, _| implies(&not(goal), &self.each_step(&soon)))
            }
        }
    }

    /// The moments at which one of the first four forms asks its `p`.
    pub(super) fn asked(&self, p: &Sentence, mealy_counts: bool) -> Marks {
        let skips = p.names(Role::Input)
            || p.names(Role::Connected)
            || mealy_counts && p.names(Role::Mealy);
        self.marks(|moment| moment.started || !skips)
    }

    /// For one of the first four forms, what it asks of each moment.
    pub(super) fn demand(&self, sentence: &Sentence) -> Option<Marks> {
        let truth = |p: &Sentence| self.truth(p);
        let body = match sentence {
            Sentence::Prefix("always", p) => truth(p),
            Sentence::Prefix("never", p) => not(&truth(p)),
            Sentence::If(p, q, None) => implies(&truth(p), &truth(q)),
            Sentence::If(p, q, Some(r)) => {
                both(&implies(&truth(p), &truth(q)), &implies(&not(&truth(p)), &truth(r)))
            }
            Sentence::Given(p, i, q) => {
                implies(&truth(p), &self.each_step(&implies(&truth(i), &truth(q))))
            }
            Sentence::Infix(p, "leads to", q) => implies(&truth(p), &self.comes(&truth(q), None)),
            Sentence::Within(p, q, steps) => {
                implies(&truth(p), &self.comes(&truth(q), Some(*steps)))
            }
            _ => return None,
        };
        Some(implies(
            &self.asked(sentence.operands()[0], !matches!(sentence, Sentence::Given(..))),
            &body,
        ))
    }

    pub(super) fn truth(&self, sentence: &Sentence) -> Marks {
        if let Some(demand) = self.demand(sentence) {
            return self.everywhere(&demand);
        }
        let all = self.marks(|_| true);
        let operands: Vec<Marks> = sentence.operands().into_iter().map(|p| self.truth(p)).collect();
        match (sentence, sentence.form(), &operands[..]) {
            (Sentence::Fact(fact), ..) => self.marks(|moment| fact.is_true(moment)),
            (Sentence::Recovers(_, bound), _, [p]) => {
                both(&self.comes(p, *bound), &self.everywhere(&implies(p, &self.each_step(p))))
            }
            (_, "no forbidden step", _) => self.everywhere(&self.marks(|moment| !moment.forbidden)),
            (_, "no deadlock", _) => {
                let leaves = |(from, next): (&Moment, &Vec<usize>)| {
                    next.iter().any(|&to| self.moments[to].states != from.states)
                };
                self.everywhere(
                    &self
                        .some_way(&all, &self.moments.iter().zip(&self.next).map(leaves).collect()),
                )
            }
            (_, "initially", [p]) => p.clone(),
            (_, "!" | "not", [p]) => not(p),
            (_, "AG" | "invariant", [p]) => self.everywhere(p),
            (_, "AF" | "eventually", [p]) => self.comes(p, None),
            (_, "AX" | "next", [p]) => self.each_step(p),
            (_, "EF" | "possibly", [p]) => self.some_way(&all, p),
            (_, "EX" | "possibly next", [p]) => self.some_step(p),
            (_, "EG" | "possibly always", [p]) => self.some_run_keeps(p),
            (_, "&&" | "and", [p, q]) => both(p, q),
            (_, "||" | "or", [p, q]) => implies(&not(p), q),
            (_, "implies" | "->", [p, q]) => implies(p, q),
            (_, "E" | "possibly until", [p, q]) => self.some_way(p, q),
            (_, "A" | "until", [p, q]) => {
                both(&self.comes(q, None), &not(&self.some_way(&not(q), &both(&not(p), &not(q)))))
            }
            _ => unreachable!("{sentence}"),
        }
    }
}
