//! An inductive invariant in SMT-LIB 2, with the questions that let any solver confirm it.

use std::fmt::{self, Write};

use crate::report::harmless;
use crate::verify::{Bit, Certificate, Netlist, Node, Probe};

pub(crate) const HEAD: &str = "\
; Written by tabletool. Run it with `z3 FILE`: it is confirmed if every answer is `unsat`.
; Each question asks for a counterexample to one step of a proof by induction.
";

/// The proof of some requirements of one file, at one set of parameter values.
pub(crate) struct Proof<'a> {
    pub(crate) title: String,
    pub(crate) certificate: &'a Certificate,
    /// What each requirement is called, and what would show it broken.
    pub(crate) alarms: Vec<(String, Bit)>,
}

/// A bit by its name: `i` for an input, `r` for a register and `g` for a gate.
fn term(netlist: &Netlist, bit: Bit) -> String {
    let name = match netlist.aig.nodes[bit.node()] {
        Node::False => return (bit == Bit::TRUE).to_string(),
        Node::Input(number, place) => format!("i{number}_{place}"),
        Node::Latch(number, place) => format!("r{number}_{place}"),
        Node::And(..) => format!("g{}", bit.node()),
    };
    if bit.is_negated() { format!("(not {name})") } else { name }
}

impl fmt::Display for Proof<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Certificate { system, netlist, lemmas } = self.certificate;
        let (aig, term) = (&netlist.aig, |bit| term(netlist, bit));
        let gates = |is_used: Vec<bool>| {
            aig.nodes.iter().enumerate().filter_map(move |(node, gate)| match *gate {
                Node::And(a, b) if is_used[node] => {
                    Some((node, format!("(and {} {})", term(a), term(b))))
                }
                _ => None,
            })
        };
        let is_read = aig.cone(lemmas.iter().copied());
        let latches = netlist.registers.iter().flat_map(|register| {
            let starts = (0..).map(|place| Bit::FALSE.negated_if(register.start >> place & 1 == 1));
            register
                .now
                .iter()
                .zip(&register.next)
                .zip(starts)
                .map(|((&now, &next), start)| [start, now, next])
        });
        let latches: Vec<[Bit; 3]> = latches.filter(|&[_, now, _]| is_read[now.node()]).collect();
        let roots = latches.iter().flat_map(|&[_, now, next]| [now, next]);
        let is_used =
            aig.cone(roots.chain(self.alarms.iter().map(|it| it.1)).chain([netlist.allowed]));

        writeln!(f, "\n; {}\n(reset)\n(set-logic QF_UF)", harmless(&self.title))?;
        writeln!(
            f,
            "\n; The inputs of a step and the registers before it, bit by bit from the lowest."
        )?;
        let inputs = netlist.inputs.iter().take(system.inputs.len()).zip(0..);
        let inputs = inputs.map(|(input, index)| (Probe::Input(index).name(system), &input.bits));
        let registers =
            netlist.registers.iter().zip(0..).map(|(it, index)| (it.name(index, system), &it.now));
        for (name, bits) in inputs.chain(registers) {
            for (place, &bit) in bits.iter().enumerate().filter(|(_, bit)| is_used[bit.node()]) {
                writeln!(f, "(declare-const {} Bool) ; {}[{place}]", term(bit), harmless(&name))?;
            }
        }
        writeln!(f, "\n; The gates of one step.")?;
        for (node, gate) in gates(is_used) {
            writeln!(f, "(declare-const g{node} Bool) (assert (= g{node} {gate}))")?;
        }

        let parameters: Vec<_> =
            latches.iter().map(|it| format!("({} Bool)", term(it[1]))).collect();
        writeln!(f, "\n(define-fun invariant ({}) Bool", parameters.join(" "))?;
        let mut closing = String::new();
        for (node, gate) in gates(is_read.clone()) {
            writeln!(f, "  (let ((g{node} {gate}))")?;
            closing.push(')');
        }
        let lemmas: Vec<String> = lemmas.iter().map(|&lemma| term(lemma)).collect();
        writeln!(f, "  (and true true {}){closing})", lemmas.join(" "))?;

        let [start, before, after] = [0, 1, 2].map(|tense| {
            let values: Vec<String> = latches.iter().map(|it| term(it[tense])).collect();
            if values.is_empty() {
                "invariant".to_owned()
            } else {
                format!("(invariant {})", values.join(" "))
            }
        });
        let ask = |f: &mut dyn Write, claim: &str, counterexample: &str| {
            writeln!(
                f,
                "\n; {}\n(push 1)\n(assert {counterexample})\n(check-sat)\n(pop 1)",
                harmless(claim)
            )
        };
        ask(f, "The invariant holds at the start.", &format!("(not {start})"))?;
        writeln!(f, "\n; From here on, the invariant holds before the step.\n(assert {before})")?;
        let step = format!("(and {} (not {after}))", term(netlist.allowed));
        ask(f, "It holds after each step that the assumptions allow.", &step)?;
        self.alarms
            .iter()
            .try_for_each(|(name, alarm)| ask(f, &format!("It implies {name}"), &term(*alarm)))
    }
}
