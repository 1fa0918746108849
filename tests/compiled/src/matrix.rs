//! A Moore machine on events, to be written for the macro and for its peers.

/// States `S0`, `S1`, … and events `E0`, `E1`, …; each state has one byte of output, `code`.
#[derive(Debug, Clone)]
pub struct Matrix {
    /// For each state and event, the next state.
    pub next: Vec<Vec<usize>>,
    /// For each state, its output.
    pub codes: Vec<u8>,
}

impl Matrix {
    /// Random targets, except that `E0` leads through all states. `below` draws a number.
    pub fn random(states: usize, events: usize, mut below: impl FnMut(usize) -> usize) -> Self {
        let mut row = |state: usize| {
            (0..events)
                .map(|event| if event == 0 { (state + 1) % states } else { below(states) })
                .collect()
        };
        let next = (0..states).map(&mut row).collect();
        Self { next, codes: (0..states).map(|_| below(256) as u8).collect() }
    }

    /// How many events there are.
    pub fn events(&self) -> usize {
        self.next[0].len()
    }

    /// The table, as a matrix.
    pub fn csv(&self) -> String {
        let events: String = (0..self.events()).map(|event| format!(",E{event}")).collect();
        let mut csv = String::from("Signal,Direction,Values\ncode,out,0..255\n\nState,code\n");
        csv.extend(self.codes.iter().enumerate().map(|(state, code)| format!("S{state},{code}\n")));
        csv += &format!("\nState{events}\n");
        for (state, row) in self.next.iter().enumerate() {
            let cells: String = row.iter().map(|next| format!(",S{next}")).collect();
            csv += &format!("S{state}{cells}\n");
        }
        csv
    }

    /// A line for each cell that moves, from its state, event and target.
    pub fn moves(&self, line: impl Fn(usize, usize, usize) -> String) -> String {
        let cells = self.next.iter().enumerate().flat_map(|(state, row)| {
            row.iter().enumerate().map(move |(event, &next)| (state, event, next))
        });
        cells
            .filter(|(state, _, next)| state != next)
            .map(|(state, event, next)| line(state, event, next) + "\n")
            .collect()
    }

    /// The machine for smlang, with an empty `Context`.
    pub fn smlang(&self) -> String {
        let moves = self.moves(|state, event, next| format!("S{state} + E{event} = S{next},"));
        format!(
            "smlang::statemachine! {{ derive_events: [Clone, Copy], transitions: {{ *{moves} }} }}\npub struct Context;\nimpl StateMachineContext for Context {{}}\n"
        )
    }
}
