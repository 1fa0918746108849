//! The machines with known answers.

use table_tests::shared;

use crate::support::tabletool;

#[test]
#[ignore = "needs ../shared/data"]
fn every_count_is_the_expected_one() {
    let expected = std::fs::read_to_string(shared("data/expected.tsv")).unwrap();
    let rows: Vec<Vec<&str>> =
        expected.lines().skip(1).map(|it| it.split('\t').collect()).collect();
    assert!(rows.len() >= 75);
    for row in rows {
        let path = shared(&format!("data/{}", row[0]));
        // For an open instance the table has only a bound, and a debug build gets only a moment.
        let open_bound = row[2].strip_prefix(">=");
        let limit = if open_bound.is_some() { "2" } else { "60" };
        let args = ["minimize", path.to_str().unwrap(), "--format", "json", "--time-limit", limit];
        let report = tabletool(&args).exits(0).json();
        let count = |key: &str| report[key].as_u64().unwrap();
        assert_eq!(count("states_before").to_string(), row[1], "{}", row[0]);
        assert_eq!(report["optimal"], count("lower_bound") == count("states"), "{}", row[0]);
        match open_bound {
            Some(bound) => {
                let least = count("lower_bound").max(bound.parse().unwrap());
                assert!(
                    (least..count("states_before") / 3).contains(&count("states")),
                    "{}",
                    row[0]
                );
            }
            None => {
                let found = [count("states"), count("lower_bound")].map(|it| it.to_string());
                assert_eq!(found, [row[2]; 2], "{}", row[0]);
            }
        }
    }
}
