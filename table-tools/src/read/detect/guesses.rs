//! Readings that may be what the author meant, and may not. Each is kept, with a warning that
//! names both readings and the setting that ends the doubt.

use std::collections::{HashMap, HashSet};

use super::propose::is_flag;
use super::roles::{COUNTS_UP, Known, LEFT_OF_NEXT, MISSPELT, RIGHT_OF_NEXT, STATED, WEAK_NUMBER};
use super::thresholds::{COMPARED_LINES, SAMPLED_LINES};
use super::{Scene, wording};
use crate::model::{ACTION, Code, Duration, EVENT, Finding, column_letters, name};
use crate::read::cell::alternative::possible_targets;
use crate::read::cell::entry::looks_numeric;
use crate::read::cell::{Text, bit, integer, is_any_value, is_mark};
use crate::read::layout::{Block, BlockKind, Grid, Line, Orientation, Role};
use crate::read::vocabulary::{self, Heading};
use crate::sheet::Row;

pub(super) fn find(grids: &[Grid], known: &Known, scene: &Scene) -> Vec<Finding> {
    let mut findings = Vec::new();
    for grid in grids {
        let guesser = Guesser { grid, grids, known, scene };
        findings.extend(grid.columns.iter().filter_map(|line| guesser.column(line)));
        findings.extend(
            guesser
                .numbers_among_names()
                .into_iter()
                .chain(guesser.second_header())
                .chain(guesser.no_header())
                .chain(guesser.comma_in_event())
                .chain(guesser.actions_for_events())
                .chain(guesser.only_event())
                .chain(guesser.flags())
                .chain(guesser.roles_against_headings()),
        );
    }
    findings
}

/// For a table whose priorities decide nothing: the warning on a column that may be meant as an output.
pub(crate) fn idle_priorities(block: &Block) -> Option<Finding> {
    let mut right_of_next = block.columns.iter().skip_while(|line| line.role != Role::Next);
    let line = right_of_next.find(|line| line.role == Role::Priority && line.why != STATED)?;
    let (title, letters) = (&line.heading.text, column_letters(line.index));
    let message = format!(
        "\"{title}\" is read as the rows' priorities, but these decide nothing, so it may be an output"
    );
    let help = format!(
        "declare it in a Signals block if it is an output; otherwise set `columns` to `{letters} priority`"
    );
    Some(guessed(message, help).at(line.heading.place))
}

pub(super) fn guessed(message: String, help: String) -> Finding {
    Finding::new(Code::Guessed, message, help)
}

struct Guesser<'g, 'a> {
    grid: &'g Grid<'a>,
    grids: &'g [Grid<'a>],
    known: &'g Known,
    scene: &'g Scene<'g, 'g>,
}

impl<'a> Guesser<'_, 'a> {
    fn column(&self, line: &Line) -> Option<Finding> {
        let (grid, title) = (self.grid, line.title().name());
        let is_settable = grid.kind.gives_rules() && self.scene.own_sheets.contains(&grid.sheet);
        let offer =
            |role: Role| format!("set {}", self.scene.settings.columns().offer([line.index], role));
        let as_read = || match line.role {
            role if is_settable => format!("{} if that is right", offer(role)),
            _ => "declare it in a Signals block if that is right".to_owned(),
        };
        let is_placed = [LEFT_OF_NEXT, RIGHT_OF_NEXT].contains(&line.why);
        let holds_names = || {
            grid.cells(line.index).any(is_name)
                && grid.cells(line.index).all(|it| is_name(it) || is_any_value(it.text))
        };
        let holds_amounts = || {
            let is_amount =
                |it: Text| integer(it.text).is_some() || Duration::parse(it.text).is_some();
            let is_bits = |it: Text| it.text.bytes().all(|byte| b"01".contains(&byte));
            let mut cells = grid.cells(line.index).filter(|it| !is_any_value(it.text));
            cells.clone().all(is_amount) && !cells.all(is_bits)
        };
        let near = [
            (Heading::Event, Role::Event),
            (Heading::Guard, Role::Guard),
            (Heading::Action, Role::Action),
            (Heading::Note, Role::Note),
        ];
        let near = near.into_iter().find(|&(it, _)| {
            is_placed && vocabulary::near(&title, &[it]).is_some() && holds_names()
        });
        let has_inputs = || {
            grid.columns.iter().any(|it| {
                matches!(it.role, Role::Event | Role::Guard | Role::Input | Role::InputWord)
            })
        };
        let (message, help) = match (line.why, near) {
            (MISSPELT, _) => (
                format!(
                    "the heading \"{title}\" was read as `{}`, which it nearly spells; it may be a signal's name",
                    line.role.name()
                ),
                if is_settable {
                    format!("correct it, or {}", offer(line.role))
                } else {
                    "correct it".to_owned()
                },
            ),
            (_, Some((_, role))) => (
                format!(
                    "\"{title}\" was read as an {} of that name, but it may be a misspelt heading `{}`",
                    line.role.name(),
                    role.name()
                ),
                format!("{}; or {}", offer(role), as_read()),
            ),
            _ if is_placed
                && grid.kind == BlockKind::Transitions
                && vocabulary::header(&title).has(Heading::Priority) =>
            {
                (
                    format!(
                        "\"{title}\" was read as an {} of that name, but it may say which row wins",
                        line.role.name()
                    ),
                    format!(
                        "write whole numbers in it and {}; or {}",
                        offer(Role::Priority),
                        as_read()
                    ),
                )
            }
            (COUNTS_UP | WEAK_NUMBER, _)
                if grid.kind == BlockKind::Transitions
                    && (line.why == COUNTS_UP || !has_inputs()) =>
            {
                (
                    format!(
                        "\"{title}\" was passed over as the rows' numbers, but it may be an input"
                    ),
                    format!("{} if it is an input; or {}", offer(Role::Input), as_read()),
                )
            }
            (why, _)
                if line.role == Role::Input && why != STATED && self.holds_conditions(line) =>
            {
                (
                    format!(
                        "the cells of \"{title}\" were read as names of its values, but they may be conditions"
                    ),
                    format!("{}; or {}", offer(Role::Guard), as_read()),
                )
            }
            (LEFT_OF_NEXT, _) if holds_names() && !self.tells_rules_apart(line) => (
                format!(
                    "\"{title}\" was read as an input, but it never tells two rules apart; it may hold actions or remarks"
                ),
                format!("{}, or use the role `note`; or {}", offer(Role::Action), as_read()),
            ),
            (LEFT_OF_NEXT, _) if holds_amounts() && !self.tells_rules_apart(line) => (
                format!(
                    "\"{title}\" was read as an input, but it never tells two rules apart; it may hold times or outputs"
                ),
                format!("{}, or use the role `note`; or {}", offer(Role::Output), as_read()),
            ),
            _ => return None,
        };
        Some(guessed(message, help).at(line.heading.place))
    }

    /// A list with actions and no events: in a workflow, an action is what a user does.
    fn actions_for_events(&self) -> Option<Finding> {
        let grid = self.grid;
        let line = grid.columns_of(Role::Action).next().filter(|it| it.why != STATED)?;
        // Events stand before their guards.
        let has_inputs = |grid: &Grid| {
            grid.kind.is_matrix()
                || grid.columns.iter().any(|it| match it.role {
                    Role::Guard => {
                        it.index < line.index || grid.column(Role::Next) < Some(line.index)
                    }
                    role => matches!(role, Role::Event | Role::Input | Role::InputWord),
                })
        };
        if grid.kind != BlockKind::Transitions
            || self.grids.iter().any(has_inputs)
            || self.known.declaration(ACTION).is_some()
            || !grid.rows.iter().all(|&row| is_name(grid.text(row, line.index)))
            || grid.cells(line.index).any(|cell| cell.text.contains(":="))
        {
            return None;
        }
        let offer = |role| self.scene.settings.columns().offer([line.index], role);
        let message = format!(
            "\"{}\" was read as what the machine does, but no column has events; it may hold the events",
            line.title().name()
        );
        let help =
            format!("set {}; or set {} if that is right", offer(Role::Event), offer(Role::Action));
        Some(guessed(message, help).at(line.heading.place))
    }

    /// A matrix whose one event is headed like `To (valid)`, or has cells that list states.
    fn only_event(&self) -> Option<Finding> {
        let grid = self.grid;
        let [line] = grid.columns_of(Role::Next).collect::<Vec<_>>()[..] else { return None };
        let lists_states = |cell: Text| {
            cell.entries().count() > 1
                && cell.entries().all(|it| is_name(it) && self.known.is_state(it))
        };
        if grid.kind != BlockKind::Matrix(Orientation::StatesDown)
            || self.scene.settings.layout.is_some()
            || !(vocabulary::hinted(&line.heading.text).has(Heading::Next)
                || grid.cells(line.index).any(lists_states))
        {
            return None;
        }
        let mut columns = self.scene.settings.columns().clone();
        columns.add(grid.key_column(), Role::State, Vec::new());
        let message = format!(
            "\"{}\" was read as the only event of a matrix, but it may head the targets of a list",
            line.title().name()
        );
        let help = format!(
            "set {}; or set `layout` to `states-down` if that is right",
            columns.offer([line.index], Role::Next)
        );
        Some(guessed(message, help).at(line.heading.place))
    }

    /// Lines such as `Accepting` in a matrix whose states are called 0, 1 and so on.
    fn flags(&self) -> Option<Finding> {
        let (grid, settings) = (self.grid, self.scene.settings);
        let (_, others) = (grid.kind.is_matrix() && !grid.is_square()).then(|| grid.edges())?;
        let (_, line) = others.iter().enumerate().find(|&(at, line)| {
            line.role == Role::Next && line.why != STATED && is_flag(line.title(), grid.along(at))
        })?;
        let stated = if grid.is_across() { settings.rows() } else { settings.columns() };
        let offer = |role| stated.offer([line.index], role);
        let message = format!(
            "\"{}\" was read as an event that leads to the states 0 and 1, but it may be a flag of each state",
            line.title().name()
        );
        let help =
            format!("set {}; or set {} if that is right", offer(Role::Output), offer(Role::Next));
        Some(guessed(message, help).at(line.heading.place))
    }

    /// A stated role that another column is headed by, as when columns have changed places since
    /// `columns` was written.
    fn roles_against_headings(&self) -> Option<Finding> {
        const HEADED: [(Heading, Role); 5] = [
            (Heading::State, Role::State),
            (Heading::Next, Role::Next),
            (Heading::Event, Role::Event),
            (Heading::Guard, Role::Guard),
            (Heading::Action, Role::Action),
        ];
        let (grid, settings) = (self.grid, self.scene.settings);
        let headed = |line: &Line| {
            let meanings = vocabulary::header(&line.heading.text);
            let mut roles = HEADED.iter().filter(|(heading, _)| meanings.has(*heading));
            roles.next().filter(|_| roles.next().is_none()).map(|&(_, role)| role)
        };
        let lines = || grid.columns.iter().filter(|it| it.why == STATED && it.role.is_read());
        let is_misplaced = |line: &&Line| headed(line).is_some_and(|role| role != line.role);
        let misplaced: Vec<&Line> = lines().filter(is_misplaced).collect();
        let (line, other) = misplaced.iter().find_map(|line| {
            Some((line, misplaced.iter().find(|it| headed(it) == Some(line.role))?))
        })?;
        if grid.kind != BlockKind::Transitions || grid.header.is_empty() {
            return None;
        }
        let (mut columns, mut rows) = (settings.columns().clone(), settings.rows().clone());
        for line in &misplaced {
            columns.remove(line.index);
            columns.add(line.index, headed(line)?, Vec::new());
        }
        grid.header.clone().for_each(|row| rows.remove(row));
        rows.has_no_header = true;
        let message = format!(
            "`columns` gives the role `{}` to \"{}\", but another column is headed \"{}\"; they may have changed places",
            line.role.name(),
            line.title().name(),
            other.title().name()
        );
        let help = format!(
            "set {}; or, if the headings are wrong, {}",
            columns.as_offer(),
            rows.offer(grid.header.clone(), Role::Ignore)
        );
        Some(guessed(message, help).at(line.heading.place).at(other.heading.place))
    }

    /// Whether an undeclared input has cells such as `door = shut`.
    fn holds_conditions(&self, line: &Line) -> bool {
        let compares = |cell: Text| {
            cell.text.starts_with(char::is_alphabetic) && cell.text.contains(['=', '<', '>'])
        };
        self.known.declaration(&line.signals[0]).is_none()
            && self.grid.cells(line.index).any(compares)
    }

    /// Events such as `timed out, no reply`, of which no part is an event in another cell.
    fn comma_in_event(&self) -> Option<Finding> {
        let grid = self.grid;
        if self.scene.settings.has_text_setting() || self.known.declaration(EVENT).is_some() {
            return None;
        }
        let cells = wording::events(grid);
        let mut wholes: HashMap<&str, HashSet<&str>> = HashMap::new();
        for cell in &cells {
            cell.entries()
                .for_each(|entry| _ = wholes.entry(entry.text).or_default().insert(cell.text));
        }
        let is_phrase = |cell: &&Text| {
            cell.entries().count() > 1
                && cell.entries().any(|entry| entry.text.contains(' ') && !entry.is_quoted())
                && cell.entries().all(|entry| wholes[entry.text].len() == 1)
        };
        let phrases: Vec<&Text> = cells.iter().filter(is_phrase).collect();
        let message = format!(
            "\"{}\" was read as a list of events, but it may be one event",
            phrases.first()?.name()
        );
        let help =
            "set `text` to `literal` if each cell is one event; or to `parsed` if that is right"
                .to_owned();
        Some(guessed(message, help).at_all(phrases.iter().map(|cell| cell.place)))
    }

    /// A matrix whose events are all called like states, under a corner that is no heading.
    fn no_header(&self) -> Option<Finding> {
        let grid = self.grid;
        let corner = grid
            .columns_of(Role::State)
            .next()
            .filter(|_| grid.kind == BlockKind::Matrix(Orientation::StatesDown))?;
        let is_target = |line: &Line| {
            line.why != STATED && is_name(line.title()) && self.known.is_exact_target(line.title())
        };
        if corner.title().is_blank()
            || !vocabulary::header(&corner.heading.text).is_plain()
            || !grid.columns_of(Role::Next).all(is_target)
        {
            return None;
        }
        let message = "the first row was read as the events, but its cells name states; it may be the first state's row".to_owned();
        let confirming = self
            .scene
            .settings
            .columns()
            .offer(grid.columns_of(Role::Next).map(|it| it.index), Role::Next);
        Some(
            guessed(
                message,
                format!("set `rows` to `no header` if so; or set {confirming} if that is right"),
            )
            .at(grid.place()),
        )
    }

    /// Whether two rows of one state differ in this column, and could both fire without it.
    fn tells_rules_apart(&self, line: &Line) -> bool {
        let grid = self.grid;
        let others: Vec<u32> = (grid.columns.iter())
            .filter(|it| it.index != line.index && matches!(it.role, Role::Event | Role::Input))
            .map(|it| it.index)
            .collect();
        let could_both_fire = |a: Row<'a>, b: Row<'a>| {
            let is_one_value = |cell: Text| {
                is_name(cell) && !cell.text.contains([',', '!']) || bit(cell.text).is_some()
            };
            let cells = others.iter().map(|&column| (grid.text(a, column), grid.text(b, column)));
            cells.into_iter().all(|(a, b)| a.text == b.text || !is_one_value(a) || !is_one_value(b))
        };
        let mut by_state: HashMap<Vec<&str>, Vec<Row>> = HashMap::new();
        let mut state = Vec::new();
        for &row in &grid.rows {
            if !grid.key(row).is_blank() {
                state =
                    grid.columns_of(Role::State).map(|it| grid.text(row, it.index).text).collect();
            }
            by_state.entry(state.clone()).or_default().push(row);
        }
        let for_all: Vec<Row> =
            grid.rows.iter().copied().filter(|&row| grid.key(row).is_any_state()).collect();
        by_state.values().any(|rows| {
            let rows: Vec<Row> =
                rows.iter().chain(&for_all).copied().take(COMPARED_LINES).collect();
            let differ = |a: Row<'a>, b: Row<'a>| {
                grid.text(a, line.index).text != grid.text(b, line.index).text
            };
            rows.iter()
                .enumerate()
                .any(|(at, &a)| rows[..at].iter().any(|&b| differ(a, b) && could_both_fire(a, b)))
        })
    }

    /// Lines of a matrix that have only numbers, where the others call the states by name.
    fn numbers_among_names(&self) -> Option<Finding> {
        let grid = self.grid;
        let (_, others) = (grid.kind.is_matrix() && !grid.is_square()).then(|| grid.edges())?;
        let events = || others.iter().enumerate().filter(|(_, line)| line.role == Role::Next);
        let is_number = |cell: Text| {
            integer(cell.text).is_some() && self.scene.settings.mark(cell.text).is_none()
        };
        let has_numbers = |&(at, line): &(usize, &Line)| {
            line.why != STATED
                && grid.along(at).all(is_number)
                && grid.along(at).any(|it| it.text != "0")
        };
        let numbered: Vec<&Line> = events().filter(has_numbers).map(|(_, line)| line).collect();
        let names_state = |part: Text| is_name(part) && self.known.is_state(part);
        let mut cells =
            events().take(SAMPLED_LINES).flat_map(|(at, _)| grid.along(at).take(SAMPLED_LINES));
        let labels = grid.labels();
        let are_names = !labels.iter().any(|label| integer(label.text).is_some());
        if numbered.is_empty()
            || !are_names
            || !cells.any(|cell| possible_targets(cell).into_iter().any(names_state))
        {
            return None;
        }
        let stated = if grid.is_across() {
            self.scene.settings.rows()
        } else {
            self.scene.settings.columns()
        };
        let offer = |role| stated.offer(numbered.iter().map(|line| line.index), role);
        let titles =
            name::enumerated(numbered.iter().map(|line| format!("\"{}\"", line.title().name())));
        let message = format!(
            "the numbers of {titles} were read as next states, but other events name their states; they may be times or outputs"
        );
        let help = format!(
            "set {}, or use the role `output`; or set {} if that is right",
            offer(Role::Ignore),
            offer(Role::Next)
        );
        Some(guessed(message, help).at_all(numbered.iter().map(|line| line.heading.place)))
    }

    /// A list's first row, if no other cell has its state or its target.
    fn second_header(&self) -> Option<Finding> {
        let grid = self.grid;
        let (&row, rest) =
            grid.rows.split_first().filter(|_| grid.kind == BlockKind::Transitions)?;
        let (state, next) = (grid.key(row), grid.under(row, Role::Next)?);
        let is_unique = |own: Text| {
            let mut cells = self.grids.iter().flat_map(|it| [it.labels(), it.targets()]).flatten();
            is_name(own)
                && !own.is_any_state()
                && !cells.any(|it| it.place != own.place && it.text.contains(own.text))
        };
        if rest.is_empty()
            || self.known.has_target(next, self.scene.settings)
            || !is_unique(state)
            || !is_unique(next)
        {
            return None;
        }
        let message = format!(
            "\"{}\" was read as the first state, but no other row names it or its target; this row may be more of the header",
            state.name()
        );
        let help = format!(
            "set {} if so; if not, list the states in a States block",
            self.scene.settings.rows().offer([row.number], Role::Ignore)
        );
        Some(guessed(message, help).at(state.place))
    }
}

/// Whether the cell is a word or a phrase, and no number, bit or mark.
pub(super) fn is_name(cell: Text) -> bool {
    cell.text.contains(char::is_alphabetic)
        && !(is_mark(cell.text) || cell.is_else() || looks_numeric(cell.text))
        && bit(cell.text).is_none()
        && integer(cell.text).is_none()
        && !cell.text.bytes().all(|byte| b"01xX-".contains(&byte))
}
