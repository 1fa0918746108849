//! Follows the arrows of a diagram beside `run`.

use std::collections::BTreeMap;

use crate::cli::formula::{Values, holds};
use crate::cli::tables;
use crate::support::Folder;

/// One alternative in an arrow's label.
#[derive(Debug)]
struct Arrow {
    /// A state, a cluster, or a box that stands for several states.
    from: String,
    to: String,
    condition: String,
    /// The timer that it restarts.
    restarts: Option<String>,
}

/// Why an arrow could be taken, the strongest reason first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    Exact,
    InTurn(usize),
    /// A shared arrow with a star.
    Yielding,
    Rest,
}

#[derive(Debug, Default)]
struct Diagram {
    /// Some state has a line for `forbidden` or `any`.
    has_stays: bool,
    initial: String,
    arrows: Vec<Arrow>,
    /// The clusters around each state, by name and by title.
    around: BTreeMap<String, Vec<(String, String)>>,
    /// The line that declares each node.
    nodes: BTreeMap<String, String>,
}

fn between<'a>(text: &'a str, start: &str, end: &[char]) -> Option<&'a str> {
    text.split_once(start)?.1.split(end).next()
}

impl Diagram {
    fn read(dot: &str) -> Self {
        let has_stays = dot.contains("forbidden:") || dot.contains("don't care:");
        let mut diagram = Self { has_stays, ..Self::default() };
        let mut open: Vec<(String, String)> = Vec::new();
        for line in dot.lines().map(str::trim) {
            let from = between(line, "\"", &['"']).unwrap_or_default().to_owned();
            if let Some(cluster) = between(line, "subgraph ", &[' ']) {
                open.push((cluster.to_owned(), String::new()));
            } else if let Some((_, title)) = open.last_mut().filter(|_| line.starts_with("graph "))
            {
                *title = from;
            } else if line == "}" {
                open.pop();
            } else if let Some(to) = between(line, "-> \"", &['"']) {
                diagram.add_arrows(between(line, "ltail=", &[',', ']']).unwrap_or(&from), to, line);
            } else {
                diagram.nodes.insert(from.clone(), line.to_owned());
                diagram.around.insert(from, open.clone());
            }
        }
        diagram
    }

    fn leaves(&self, arrow: &Arrow, state: &str) -> bool {
        let is_in = |it: &str| self.around[state].iter().any(|(id, title)| id == it || title == it);
        match arrow.from.as_str() {
            "any state" => true,
            "any other state" => arrow.to != state,
            from if from.starts_with("any of") => {
                self.nodes[from].split(|it: char| !it.is_alphanumeric()).any(|it| it == state)
            }
            from => from == state || is_in(from.trim_start_matches("any state in ")),
        }
    }

    fn add_arrows(&mut self, from: &str, to: &str, line: &str) {
        let line = line.replace("\" + \"", "").replace("\\l    ", " ");
        let Some(label) = between(&line, "label=\"", &['"']) else {
            return self.initial = to.to_owned();
        };
        self.arrows.extend(label.split_terminator("\\l").map(|alternative| Arrow {
            from: from.to_owned(),
            to: to.to_owned(),
            condition: alternative.split(" / ").next().unwrap().trim().replace(" (1500 ms)", ""),
            restarts: alternative.split_once("reenter").map(|(_, parent)| match parent.trim() {
                "" => "after".to_owned(),
                parent => format!("after in {parent}"),
            }),
        }));
    }
}

/// `a, b [guard]` as a formula, in a table with events.
fn formula(condition: &str, has_events: bool) -> String {
    let (events, guard) = match condition.split_once('[') {
        _ if condition == "always" => ("", "true"),
        _ if !has_events => ("", condition),
        Some((events, guard)) => (events.trim(), guard.trim_end_matches(']')),
        None => (condition, "true"),
    };
    match events.strip_prefix("any event but ") {
        Some(others) => format!("!(Event in ({others})) && ({guard})"),
        None if events.is_empty() => guard.to_owned(),
        None => format!("Event in ({events}) && ({guard})"),
    }
}

fn assert_agrees(folder: &Folder, table: &str, steps: &[Values]) {
    let dot = folder.tabletool(&["dot", table]).exits(0).stdout;
    let diagram = Diagram::read(&dot);
    let mut state = diagram.initial.clone();
    let mut timers: BTreeMap<String, u32> = BTreeMap::new();
    for step in steps {
        let around = &diagram.around[&state];
        let running =
            around.iter().map(|(_, title)| format!("after in {title}")).chain(["after".to_owned()]);
        timers = running
            .map(|timer| (timer.clone(), timers.get(&timer).map_or(1, |steps| steps + 1)))
            .collect();
        let mut values = step.clone();
        values.extend(timers.iter().map(|(timer, steps)| (timer.clone(), steps.to_string())));

        let leaving = diagram.arrows.iter().filter(|it| diagram.leaves(it, &state));
        let holds =
            |condition: &str| holds(&formula(condition, step.contains_key("Event")), &values);
        let claim = |arrow: &Arrow| {
            let condition = arrow.condition.trim_start_matches("* ");
            let numbered = condition.strip_prefix('(').and_then(|it| it.split_once(") "));
            match (condition, numbered.and_then(|(n, it)| Some((n.parse().ok()?, it)))) {
                ("else" | "otherwise", _) => Some(Claim::Rest),
                (_, Some((number, condition))) => holds(condition).then_some(Claim::InTurn(number)),
                _ if condition != arrow.condition => holds(condition).then_some(Claim::Yielding),
                (condition, None) => holds(condition).then_some(Claim::Exact),
            }
        };
        let claims: Vec<(Claim, &Arrow)> =
            leaving.filter_map(|it| Some((claim(it)?, it))).collect();
        let best = claims.iter().map(|&(claim, _)| claim).min();
        let taken = || claims.iter().filter(|it| Some(it.0) == best).map(|&(_, arrow)| arrow);

        // The lines for `forbidden` and `any` stand in the state, where they are not followed.
        let next = &step["state"];
        let may_stay = best.is_none() || (diagram.has_stays && best != Some(Claim::Exact));
        let is_followed = best.is_some()
            && taken().all(|it| *if it.to == it.from { &state } else { &it.to } == *next);
        assert!(is_followed || (may_stay && *next == state), "from {state} at {values:?}\n{dot}");
        let restarted = taken().find_map(|it| it.restarts.as_ref());
        if restarted.is_some() && may_stay {
            // The arrows alone do not tell whether the timer restarted.
            return;
        }
        timers.retain(|timer, _| Some(timer) != restarted && (timer != "after" || *next == state));
        state = next.clone();
    }
}

#[test]
fn exactly_the_arrow_that_run_takes_has_a_true_label() {
    tables::for_each_run(assert_agrees);
}
