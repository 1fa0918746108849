//! Each search by itself against brute force. In whole tables this small, the greedy bound would
//! usually leave them nothing to do.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

/// For each state and each of two letters, a target and an output bit, or a don't-care.
type Rows = Vec<[Option<(Step, bool)>; 2]>;

fn problem(rows: &Rows) -> CoverProblem {
    let count = rows.len();
    let both = |a: usize, b: usize| (0..2).filter_map(move |it| rows[a][it].zip(rows[b][it]));
    let mut clashes = vec![BitSet::none(count); count];
    let pairs = || (0..count).flat_map(|a| (0..count).map(move |b| (a, b)));
    pairs()
        .filter(|&(a, b)| both(a, b).any(|(x, y)| x.1 != y.1))
        .for_each(|(a, b)| clashes[a].add(b));
    let mut apart = clashes.clone();
    for (a, b) in (0..count * count).flat_map(|_| pairs()) {
        let mut targets = both(a, b).filter_map(|(x, y)| x.0.target(a).zip(y.0.target(b)));
        if targets.any(|(x, y)| apart[x].has(y)) {
            apart[a].add(b);
        }
    }
    let letter =
        |it: usize| rows.iter().map(|row| row[it].map_or(Step::Free, |cell| cell.0)).collect();
    CoverProblem {
        apart,
        looks: (0..count).collect(),
        clashes,
        letters: vec![letter(0), letter(1)],
    }
}

fn is_closed_cover(problem: &CoverProblem, cover: &[Vec<usize>]) -> bool {
    let has_successor = |class: usize, letter: &Letter| {
        (0..cover.len()).any(|target| {
            cover[class].iter().all(|&state| match letter[state] {
                Step::Free => true,
                Step::To(next) => cover[target].contains(&(next as usize)),
                Step::Hold => target == class,
            })
        })
    };
    (0..problem.len()).all(|state| cover.iter().any(|class| class.contains(&state)))
        && cover
            .iter()
            .all(|class| class.iter().all(|&a| class.iter().all(|&b| !problem.clashes[a].has(b))))
        && (0..cover.len())
            .all(|class| problem.letters.iter().all(|letter| has_successor(class, letter)))
}

/// Tries every choice of `size` sets of states.
fn has_cover(problem: &CoverProblem, size: usize) -> bool {
    fn choose(
        problem: &CoverProblem,
        sets: &[Vec<usize>],
        chosen: &mut Cover,
        left: usize,
    ) -> bool {
        is_closed_cover(problem, chosen)
            || (0..sets.len()).take_while(|_| left > 0).any(|index| {
                chosen.push(sets[index].clone());
                let found = choose(problem, &sets[..index], chosen, left - 1);
                chosen.pop();
                found
            })
    }
    let set =
        |mask: usize| (0..problem.len()).filter(|state| mask >> state & 1 == 1).collect::<Vec<_>>();
    let is_compatible =
        |set: &Vec<usize>| set.iter().all(|&a| set.iter().all(|&b| !problem.apart[a].has(b)));
    let sets: Cover = (1..1 << problem.len()).map(set).filter(is_compatible).collect();
    choose(problem, &sets, &mut Vec::new(), size)
}

/// Whether the search finds a cover, which must then be a right one.
fn finds(mut search: impl Search, problem: &CoverProblem, size: usize) -> bool {
    loop {
        match search.advance(&mut Effort::new(u64::MAX, None)).unwrap() {
            SearchStatus::Undecided => {}
            SearchStatus::Impossible => return false,
            SearchStatus::GivenUp => panic!("the search gave up"),
            SearchStatus::Found(cover) => {
                assert!(cover.len() <= size && is_closed_cover(problem, &cover), "{cover:?}");
                return true;
            }
        }
    }
}

fn any_rows() -> impl Strategy<Value = Rows> {
    let step = prop_oneof![8 => (0..6u32).prop_map(Step::To), 1 => Just(Step::Hold), 1 => Just(Step::Free)];
    let cell = prop::option::weighted(0.7, (step, any::<bool>()));
    prop::collection::vec([cell.clone(), cell], 6)
}

/// Each new state hangs on some earlier one.
fn tree_rows() -> impl Strategy<Value = Rows> {
    prop::collection::vec((0..4usize, any::<bool>()), 10..36).prop_map(|growth| {
        let (mut rows, mut free) = (vec![[None; 2]], vec![(0, 0), (0, 1)]);
        for (back, output) in growth {
            let (parent, letter) = free.remove(free.len() - 1 - back % free.len());
            rows[parent][letter] = Some((Step::To(rows.len() as u32), output));
            free.extend([(rows.len(), 0), (rows.len(), 1)]);
            rows.push([None; 2]);
        }
        rows
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: if std::env::var_os("LONG_SWEEPS").is_some() { 40 } else { 8 }, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_solver_finds_a_cover_exactly_when_there_is_one(rows in any_rows(), pins in 0..3usize) {
        let problem = problem(&rows);
        let mut pinned = Cliques::new(&problem.apart).best;
        pinned.truncate(pins);
        for size in pinned.len().max(1)..5 {
            let found = finds(Sat::new(&problem, &pinned, size), &problem, size);
            prop_assert_eq!(found, has_cover(&problem, size));
        }
    }

    #[test]
    fn on_a_forest_backtracking_agrees_with_the_solver(rows in tree_rows()) {
        let problem = problem(&rows);
        let (forest, cliques) = (problem.forest().unwrap(), Cliques::new(&problem.apart));
        let start = Folding::new(&problem, &forest, &cliques.best, &cliques.degrees);
        for size in cliques.best.len().. {
            let found = finds(Exhaustive::new(start.clone(), size), &problem, size);
            prop_assert_eq!(found, finds(Sat::new(&problem, &cliques.best, size), &problem, size));
            if found {
                prop_assert!(finds(Beam::new(start, size), &problem, size));
                break;
            }
        }
    }
}
