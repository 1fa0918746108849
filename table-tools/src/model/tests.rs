//! The algebra of word sets, against lists of words.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const SIZES: [Value; 5] = [2, 5, 2, 3, 2];

fn alphabet() -> Alphabet {
    let signal = |(index, &size): (usize, &Value)| {
        let domain = if size == 2 { Domain::Bit } else { Domain::integers(0, i64::from(size) - 1) };
        Signal::new(format!("s{index}"), domain)
    };
    Vec::from_iter(SIZES.iter().enumerate().map(signal)).into()
}

/// For each word in turn, whether the set holds it.
fn members(set: &WordSet) -> Vec<bool> {
    let words = SIZES.iter().fold(vec![Vec::new()], |words: Vec<Vec<Value>>, &size| {
        words
            .iter()
            .flat_map(|word| (0..size).map(move |value| [&word[..], &[value]].concat()))
            .collect()
    });
    words.iter().map(|word| set.contains(word)).collect()
}

fn cube() -> impl Strategy<Value = Cube> {
    let masks = SIZES.map(|size| prop_oneof![Just((1u32 << size) - 1), 1..1u32 << size]);
    masks.prop_map(|masks| {
        masks.iter().enumerate().fold(Cube::all(), |cube, (signal, mask)| {
            let values = (0..SIZES[signal])
                .filter(|value| mask >> value & 1 == 1)
                .map(|value| (value, value))
                .collect();
            cube.with(signal, &values, &alphabet()).unwrap()
        })
    })
}

fn set(most: usize) -> impl Strategy<Value = WordSet> {
    prop::collection::vec(cube(), 0..most).prop_map(WordSet::from_iter)
}

fn both(a: &WordSet, b: &WordSet, keep: fn(bool, bool) -> bool) -> Vec<bool> {
    members(a).into_iter().zip(members(b)).map(|(a, b)| keep(a, b)).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: if std::env::var_os("LONG_SWEEPS").is_some() { 200 } else { 40 }, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn intersection_and_difference(a in set(5), b in set(9)) {
        let (alphabet, budget) = (alphabet(), &mut Budget::for_rules(0));
        let (common, rest) = (both(&a, &b, |a, b| a && b), both(&a, &b, |a, b| a && !b));
        prop_assert_eq!(&members(&a.intersection(&b, &alphabet, budget).unwrap()), &common);
        prop_assert_eq!(a.example_shared(&b, &alphabet).is_some(), common.contains(&true));
        prop_assert_eq!(&members(&a.minus(&[&b], &alphabet, budget).unwrap()), &rest);
        let example: WordSet = a.example_outside(&[&b], &alphabet, budget).unwrap().into_iter().collect();
        prop_assert_eq!(example.is_empty(), !rest.contains(&true));
        prop_assert!(members(&example).iter().zip(&rest).all(|(example, rest)| !example || *rest));
    }

    #[test]
    fn containment(a in cube(), b in cube()) {
        let outside = both(&a.clone().into(), &b.clone().into(), |a, b| a && !b);
        prop_assert_eq!(a.is_within(&b), !outside.contains(&true));
    }

    #[test]
    fn reducing_keeps_the_words_and_leaves_no_needless_cube(a in set(12)) {
        let reduced = a.reduced(&alphabet());
        prop_assert_eq!(members(&reduced), members(&a));
        for needless in reduced.cubes() {
            let others = reduced.cubes().iter().filter(|&cube| cube != needless).cloned().collect();
            prop_assert_ne!(members(&others), members(&a));
        }
    }

    #[test]
    fn overlaps_are_all_pairs_that_share_a_word(sets in prop::collection::vec(set(3), 0..40)) {
        let listed: Vec<Vec<bool>> = sets.iter().map(members).collect();
        let pairs = (0..sets.len()).flat_map(|a| (a + 1..sets.len()).map(move |b| (a, b)));
        let expected: Vec<_> = pairs.filter(|&(a, b)| listed[a].iter().zip(&listed[b]).any(|(a, b)| *a && *b)).collect();
        prop_assert_eq!(overlaps(&sets.iter().collect::<Vec<_>>(), &alphabet(), &mut Budget::for_rules(0)).unwrap(), expected);
    }
}

#[test]
fn times_are_exact_and_round_as_asked() {
    let time = |text| Duration::parse(text).unwrap();
    assert_eq!(
        (time("1.5 s").cycles_up(time("400ms")), time("1.5 s").cycles_down(time("400ms"))),
        (4, 3)
    );
    assert_eq!(time("0.3 s").cycles_up(time("100 ms")), 3);
    assert_eq!(time("90 seconds").to_string(), "90 s");
    assert_eq!(
        ["1,500 s", "-1 s", "5", "1e3 ms", "99999999999999999999 h"].map(Duration::parse),
        [None; 5]
    );
}
