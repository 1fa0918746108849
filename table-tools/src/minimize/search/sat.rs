//! Whether a closed cover of some size exists, as a question for a SAT solver.
//!
//! A variable says that a class holds a state, another that a class goes to a class on a letter.
//! States that are apart share no class, and a class's successor holds its members' successors.
//! Pinned states, and an order on the other classes, break the symmetry. A letter costs about
//! states x classes² clauses, so on a large puzzle it is added only once an answer breaks it.

use std::time::Instant;

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};

use super::{Cover, CoverProblem, Effort, Search, SearchStatus, Step, Stopped};

/// Letters are added unasked while the solver has fewer clauses than this.
const EAGER_CLAUSES: usize = 200_000;
/// Bounds the solver's memory to some hundreds of megabytes.
const MOST_CLAUSES: usize = 6_000_000;
/// Steps of effort for adding a clause, and for one propagation.
const CLAUSE_STEPS: usize = 20;
const PROPAGATION_STEPS: usize = 40;

/// The question, and the solver's progress on it.
pub(super) struct Sat<'a> {
    problem: &'a CoverProblem,
    pinned: &'a [usize],
    solver: Solver<Pause>,
    /// By class and state; `None` where the class's pinned state is apart from the state.
    holds: Vec<Vec<Option<Lit>>>,
    is_added: Vec<bool>,
    clause: Vec<Lit>,
    clauses: usize,
    charged: usize,
}

/// Makes the solver return now and then, so that its work is counted and others get their turn.
#[derive(Default)]
struct Pause {
    conflicts: u64,
    at: u64,
    deadline: Option<Instant>,
}

impl Callbacks for Pause {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        self.conflicts += u64::from(matches!(kind, ClauseKind::Learnt));
    }

    fn stop(&self) -> bool {
        self.conflicts >= self.at || self.deadline.is_some_and(|end| Instant::now() >= end)
    }
}

impl<'a> Sat<'a> {
    pub(super) fn new(problem: &'a CoverProblem, pinned: &'a [usize], classes: usize) -> Self {
        let mut solver = Solver::new(SolverOpts::default(), Pause::default());
        let mut class = |class: usize| -> Vec<Option<Lit>> {
            let fits = |state| pinned.get(class).is_none_or(|&pin| !problem.apart[pin].has(state));
            (0..problem.len()).map(|state| fits(state).then(|| fresh(&mut solver))).collect()
        };
        let holds = (0..classes).map(&mut class).collect();
        let is_added = vec![false; problem.letters.len()];
        Self {
            problem,
            pinned,
            solver,
            holds,
            is_added,
            clause: Vec::new(),
            clauses: 0,
            charged: 0,
        }
    }

    fn add(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(literals);
        self.solver.add_clause_reuse(&mut self.clause);
        self.clauses += 1;
    }

    /// Pays for the work so far. False if the question has grown too large.
    fn charge(&mut self, effort: &mut Effort) -> Result<bool, Stopped> {
        let propagations = self.solver.num_propagations() as usize;
        let work = self.clauses * CLAUSE_STEPS + propagations * PROPAGATION_STEPS;
        effort.spend(work - std::mem::replace(&mut self.charged, work) + 1)?;
        Ok(self.clauses <= MOST_CLAUSES)
    }

    fn members(&self, class: usize) -> Vec<(usize, Lit)> {
        let holds = self.holds[class].iter().enumerate();
        holds.filter_map(|(state, holds)| Some((state, (*holds)?))).collect()
    }

    fn add_classes(&mut self, effort: &mut Effort) -> Result<bool, Stopped> {
        for (class, &state) in self.pinned.iter().enumerate() {
            self.add(self.holds[class][state]);
        }
        for state in 0..self.problem.len() {
            let homes: Vec<Lit> = self.holds.iter().filter_map(|class| class[state]).collect();
            self.add(homes);
        }
        for class in 0..self.holds.len() {
            let members = self.members(class);
            for (index, &(state, holds)) in members.iter().enumerate() {
                let apart = &self.problem.apart[state];
                for &(_, other) in members[..index].iter().filter(|(other, _)| apart.has(*other)) {
                    self.add([!holds, !other]);
                }
                if !self.charge(effort)? {
                    return Ok(false);
                }
            }
        }
        (self.pinned.len() + 1..self.holds.len()).for_each(|class| self.add_order(class));
        Ok(true)
    }

    /// A class that is not pinned holds a state only if the one before holds that or a lower one.
    fn add_order(&mut self, class: usize) {
        let mut lower = None;
        for ((_, before), (_, holds)) in
            self.members(class - 1).into_iter().zip(self.members(class))
        {
            let reached = fresh(&mut self.solver);
            self.add([!reached, before].into_iter().chain(lower));
            self.add([!holds, reached]);
            lower = Some(reached);
        }
    }

    fn add_letter(&mut self, letter: usize, effort: &mut Effort) -> Result<bool, Stopped> {
        self.is_added[letter] = true;
        let steps = &self.problem.letters[letter];
        for class in 0..self.holds.len() {
            let mut members = self.members(class);
            members.retain(|&(state, _)| steps[state] != Step::Free);
            if members.is_empty() {
                continue;
            }
            let pinned_next = self.pinned.get(class).and_then(|&pin| steps[pin].target(pin));
            let mut goes = Vec::new();
            for target in 0..self.holds.len() {
                if pinned_next.is_some_and(|next| self.holds[target][next].is_none()) {
                    continue;
                }
                let goes_there = fresh(&mut self.solver);
                goes.push(goes_there);
                for &(state, holds) in &members {
                    match steps[state] {
                        Step::To(next) => {
                            let held = self.holds[target][next as usize];
                            self.add([!holds, !goes_there].into_iter().chain(held));
                        }
                        Step::Hold if target != class => self.add([!holds, !goes_there]),
                        Step::Hold | Step::Free => {}
                    }
                }
            }
            self.add(goes);
            if !self.charge(effort)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_held(&self, class: usize, state: usize) -> bool {
        self.holds[class][state].is_some_and(|holds| self.solver.value_lit(holds) == lbool::TRUE)
    }

    /// For each class of the solver's answer, one that holds its members' successors on a letter.
    fn successors(&self, cover: &Cover, letter: usize) -> Option<Vec<usize>> {
        let steps = &self.problem.letters[letter];
        let successor = |(class, members): (usize, &Vec<usize>)| {
            (0..cover.len()).find(|&target| {
                members.iter().all(|&state| match steps[state] {
                    Step::Free => true,
                    Step::To(next) => self.is_held(target, next as usize),
                    Step::Hold => target == class,
                })
            })
        };
        cover.iter().enumerate().map(successor).collect()
    }

    /// The solver's cover without the members that no run needs, or a letter that it breaks.
    fn answer(&self) -> Result<Cover, usize> {
        let (states, classes) = (self.problem.len(), self.holds.len());
        let members = |class| (0..states).filter(|&state| self.is_held(class, state)).collect();
        let whole: Cover = (0..classes).map(members).collect();
        let letters = 0..self.problem.letters.len();
        let moves: Vec<Vec<usize>> = letters
            .map(|letter| self.successors(&whole, letter).ok_or(letter))
            .collect::<Result<_, _>>()?;
        let mut is_needed = vec![vec![false; states]; classes];
        for root in 0..states {
            let is_new = is_needed.iter().all(|class| !class[root]);
            let home = (0..classes).find(|&class| is_new && self.is_held(class, root));
            let mut open = Vec::from_iter(home.map(|class| (class, root)));
            while let Some((class, state)) = open.pop() {
                if !std::mem::replace(&mut is_needed[class][state], true) {
                    let letters = self.problem.letters.iter().zip(&moves);
                    open.extend(letters.filter_map(|(steps, moves)| {
                        Some((moves[class], steps[state].target(state)?))
                    }));
                }
            }
        }
        let needed =
            |class: Vec<bool>| (0..states).filter(|&state| class[state]).collect::<Vec<_>>();
        Ok(is_needed.into_iter().map(needed).filter(|class| !class.is_empty()).collect())
    }

    /// False if the question is too large.
    fn ask(&mut self, effort: &mut Effort) -> Result<bool, Stopped> {
        let mut fits = self.add_classes(effort)?;
        for letter in 0..self.is_added.len() {
            if fits && self.clauses < EAGER_CLAUSES {
                fits = self.add_letter(letter, effort)?;
            }
        }
        Ok(fits)
    }
}

impl Search for Sat<'_> {
    fn advance(&mut self, effort: &mut Effort) -> Result<SearchStatus, Stopped> {
        if self.clauses == 0 && !self.ask(effort)? {
            return Ok(SearchStatus::GivenUp);
        }
        // Turns grow, as each begins the solver's restarts and its store of lessons anew.
        let pause = self.solver.cb_mut();
        pause.at = pause.conflicts + pause.conflicts / 4 + 300;
        pause.deadline = effort.deadline();
        let result = self.solver.solve_limited(&[]);
        if result == lbool::FALSE {
            return Ok(SearchStatus::Impossible);
        }
        if result == lbool::TRUE {
            match self.answer() {
                Ok(cover) => return Ok(SearchStatus::Found(cover)),
                Err(letter) if self.is_added[letter] || !self.add_letter(letter, effort)? => {
                    return Ok(SearchStatus::GivenUp);
                }
                Err(_) => effort.spend(self.problem.len() * self.is_added.len())?,
            }
        }
        self.charge(effort).map(|_| SearchStatus::Undecided)
    }
}

/// A new variable, which the solver first tries as false.
fn fresh(solver: &mut Solver<Pause>) -> Lit {
    Lit::new(solver.new_var_default(), true)
}
