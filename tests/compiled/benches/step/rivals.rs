//! One table in each rival's syntax. Every rival is a module with its own `Event`, a function `event`,
//! and `run`, which steps through a slice and adds up the outputs.

use table_tests_compiled::Matrix;

/// The modules for a table on events.
pub(crate) fn on_events(name: &str, matrix: &Matrix, with_peers: bool) -> String {
    let mut source = format!("pub const NEXT: &[[usize; 18]] = &{:?};\n", matrix.next);
    source += &ours(name, matrix);
    source += &by_hand(matrix);
    if with_peers {
        source.extend([rust_fsm(matrix), smlang(matrix), statig(matrix)]);
    }
    source
}

fn rival(name: &str, matrix: &Matrix, items: &str, start: &str, step: &str) -> String {
    let events = each(matrix.events(), |event| format!("Event::E{event},"));
    format!(
        "pub mod {name} {{
            {items}
            pub fn event(index: usize) -> Event {{ [{events}].into_iter().nth(index).unwrap() }}
            #[inline(never)]
            pub fn run(events: &[Event]) -> u64 {{
                let mut machine = {start};
                let mut sum = 0;
                for event in events {{ sum += u64::from({{ {step} }}); }}
                sum
            }}
        }}\n"
    )
}

fn each(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

/// The output of the state `subject`, whose variants are `{prefix}0{suffix}`, …
fn code(matrix: &Matrix, subject: &str, prefix: &str, suffix: &str) -> String {
    let arms = each(matrix.codes.len(), |state| {
        format!("{prefix}{state}{suffix} => {}u8,", matrix.codes[state])
    });
    format!("match {subject} {{ {arms} }}")
}

fn enumeration(name: &str, prefix: char, count: usize) -> String {
    format!(
        "#[derive(Clone, Copy)] pub enum {name} {{ {} }}\n",
        each(count, |index| format!("{prefix}{index},"))
    )
}

fn ours(name: &str, matrix: &Matrix) -> String {
    let items = format!("table_macro::table!(\"{name}.csv\", allow(warnings)); pub use {name}::*;");
    rival("ours", matrix, &items, "Machine::new()", "machine.step(*event).code")
}

fn by_hand(matrix: &Matrix) -> String {
    let items =
        enumeration("State", 'S', matrix.next.len()) + &enumeration("Event", 'E', matrix.events());
    let arms = matrix.moves(|state, event, next| {
        format!("(State::S{state}, Event::E{event}) => State::S{next},")
    });
    let output = code(matrix, "machine", "State::S", "");
    let step = format!("machine = match (machine, *event) {{ {arms} _ => machine }}; {output}");
    rival("by_hand", matrix, &items, "State::S0", &step)
}

fn rust_fsm(matrix: &Matrix) -> String {
    let moves = matrix.moves(|state, event, next| format!("S{state}(E{event}) => S{next},"));
    let items = format!(
        "::rust_fsm::state_machine! {{ pub table(S0) {moves} }} pub use table::Input as Event;"
    );
    let step = format!(
        "let _ = machine.consume(event); {}",
        code(matrix, "machine.state()", "table::State::S", "")
    );
    rival("rust_fsm", matrix, &items, "table::StateMachine::new()", &step)
}

fn smlang(matrix: &Matrix) -> String {
    let items = matrix.smlang() + "pub use Events as Event;";
    let output = code(matrix, "machine.state()", "States::S", "");
    let step = format!("let _ = machine.process_event(*event); {output}");
    rival("smlang", matrix, &items, "StateMachine::new(Context)", &step)
}

fn statig(matrix: &Matrix) -> String {
    let handlers = each(matrix.next.len(), |state| {
        let arms = matrix.moves(|from, event, next| {
            if from == state {
                format!("Event::E{event} => Transition(State::s{next}()),")
            } else {
                String::new()
            }
        });
        let arms = arms.trim();
        format!(
            "#[state] fn s{state}(event: &Event) -> Outcome<State> {{ match event {{ {arms} _ => Handled }} }}\n"
        )
    });
    let items = format!(
        "use ::statig::prelude::*;
        {}
        pub struct Table;
        #[state_machine(initial = \"State::s0()\")]
        impl Table {{ {handlers} }}",
        enumeration("Event", 'E', matrix.events())
    );
    let step =
        format!("machine.handle(event); {}", code(matrix, "machine.state()", "State::S", " {}"));
    rival("statig", matrix, &items, "Table.uninitialized_state_machine().init()", &step)
}

/// The point circuit on its seven bits, generated and by hand. `words` are the events' numbers.
pub(crate) fn on_bits(matrix: &Matrix, words: &[usize]) -> String {
    const INPUTS: [&str; 7] =
        ["locked", "vacant", "emergency", "at_plus", "at_minus", "want_plus", "want_minus"];
    let arms = matrix.moves(|state, event, next| {
        let bits =
            each(7, |bit| format!("{}: {},", INPUTS[bit], words[event] >> (6 - bit) & 1 == 1));
        format!("(State::S{state}, Input {{ {bits} }}) => State::S{next},")
    });
    let output = code(matrix, "state", "State::S", "");
    format!(
        "table_macro::table!(\"switch.csv\", allow(warnings));
        pub use switch::*;
        #[inline(never)]
        pub fn ours(inputs: &[Input]) -> u64 {{
            let mut machine = Machine::new();
            inputs.iter().map(|&input| machine.step(input).word()).sum()
        }}
        #[inline(never)]
        pub fn by_hand(inputs: &[Input]) -> u64 {{
            let mut state = State::S0;
            inputs.iter().map(|&input| {{
                state = match (state, input) {{ {arms} _ => state }};
                u64::from({output})
            }}).sum()
        }}"
    )
}
