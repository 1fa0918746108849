//! A function block: its declarations, and its statements as text.

use super::dialect::{SPELLING, comment, integer, type_name};
use crate::emit::printer::{Level, Model, Namespace, Operand, Text, Type, about, lines};
use crate::model::{Register, Signal, Value};

/// The output that tells of a scan which took no step.
pub(super) const INVALID: &str = "invalid";

/// The sections of declarations.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Section {
    Input,
    Output,
    Local,
    Temporary,
}

/// One variable.
pub(super) struct Declaration {
    pub(super) section: Section,
    pub(super) name: String,
    pub(super) ty: String,
    pub(super) initial: Option<String>,
    pub(super) note: String,
}

/// An output of a block.
#[derive(Clone)]
pub(super) struct Pin {
    pub(super) operand: Operand,
    pub(super) register: Register,
    pub(super) start: Value,
    /// What it shows in a scan that takes no step; `None` if it keeps its value.
    pub(super) default: Option<Value>,
    pub(super) note: String,
}

pub(super) struct Block {
    pub(super) name: String,
    pub(super) note: String,
    pub(super) declarations: Vec<Declaration>,
    pub(super) body: String,
    pub(super) inputs: Vec<Operand>,
    pub(super) outputs: Vec<Pin>,
    pub(super) names: Namespace,
}

impl Block {
    /// A block with these inputs and no more.
    pub(super) fn new(model: &Model, name: &str, inputs: &[Signal]) -> Self {
        let cycle = model.system.cycle.map(|cycle| format!(", every {cycle}")).unwrap_or_default();
        let mut block = Self {
            name: name.to_owned(),
            note: format!("Each call is one step. Call it once a scan{cycle}."),
            declarations: Vec::new(),
            body: String::new(),
            inputs: Vec::new(),
            outputs: Vec::new(),
            names: model.names.clone(),
        };
        for signal in inputs {
            let (ty, default) = (model.type_of(&signal.domain), Some(signal.default()));
            let input = block.declare(Section::Input, &signal.name, ty, default, about(signal));
            block.inputs.push(input);
        }
        block
    }

    pub(super) fn declare(
        &mut self,
        section: Section,
        label: &str,
        ty: Type,
        initial: Option<Value>,
        note: String,
    ) -> Operand {
        let name = self.names.add(label);
        self.declarations.push(Declaration {
            section,
            ty: type_name(&ty).to_owned(),
            initial: initial.map(|value| SPELLING.literal(&ty, value)),
            // A note that only repeats the identifier says nothing.
            note: if note.eq_ignore_ascii_case(&name) { String::new() } else { note },
            name: name.clone(),
        });
        Operand { name, ty }
    }

    /// Declares an output, whose name is made of the one in `pin`.
    pub(super) fn output(&mut self, pin: Pin) -> Operand {
        let Operand { name, ty } = pin.operand;
        let operand = self.declare(Section::Output, &name, ty, Some(pin.start), pin.note.clone());
        self.outputs.push(Pin { operand: operand.clone(), ..pin });
        operand
    }

    pub(super) fn write(&mut self, indent: usize, text: impl AsRef<str>) {
        self.body += &lines(indent, [text]);
    }

    /// The first statements: outputs go to their defaults, and a value out of range ends the scan.
    pub(super) fn begin(&mut self, memory: &[Operand]) {
        self.declarations.push(Declaration {
            section: Section::Output,
            name: INVALID.to_owned(),
            ty: type_name(&Type::Bit).to_owned(),
            initial: None,
            note: "No step was taken: an input or the memory is out of its range".to_owned(),
        });
        let defaults = self.outputs.iter().filter_map(|Pin { operand, default, .. }| {
            Some(format!("{} := {};", operand.name, SPELLING.literal(&operand.ty, (*default)?)))
        });
        self.body += &lines(0, defaults);
        let tests = Vec::from_iter(self.inputs.iter().chain(memory).filter_map(out_of_range));
        if tests.is_empty() {
            return self.write(0, format!("{INVALID} := FALSE;"));
        }
        self.write(0, format!("{INVALID} := {};", tests.join("\n    OR ")));
        let remark = comment("nothing changes");
        self.write(0, format!("IF {INVALID} THEN\n    RETURN; {remark}\nEND_IF;"));
    }
}

/// `None` if it has every value of its type.
fn out_of_range(Operand { name, ty }: &Operand) -> Option<String> {
    let test = |sign: &str, value: &str| Text(format!("{name} {sign} {value}"), Level::Comparison);
    match ty {
        Type::Bit => None,
        &Type::Integer(low, high) => {
            let (_, least, most) = integer(low, high);
            let below = (low > least).then(|| test("<", &low.to_string()));
            let above = (high < most).then(|| test(">", &high.to_string()));
            (low > least || high < most).then(|| SPELLING.any(below.into_iter().chain(above)).0)
        }
        Type::Enumeration(it) => {
            Some(SPELLING.all(it.literals.iter().map(|it| test("<>", it))).under(Level::Logic))
        }
    }
}
