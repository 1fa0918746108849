//! Structured Text's words, types, operators and comments.

use crate::emit::printer::{Cases, Dialect, Level, Spelling, Text, Type, is_listed, parted};
use crate::model::Operator;
use crate::report::harmless;

/// Those of the standard's editions 2 and 3, with its blocks, and what common editors add.
const KEYWORDS: &str = "abstract action andn and_then any any_bit any_date any_derived \
    any_elementary any_int any_magnitude any_num any_real any_string array at bit by cal calc calcn \
    case cd class clk configuration constant continue cu derivative do dref ds else elsif en eno \
    end_action end_case end_class end_configuration end_for end_function end_function_block end_if \
    end_interface end_method end_namespace end_program end_property end_repeat end_resource \
    end_step end_struct end_transition end_type end_union end_var end_while exit extends f_edge \
    f_trig false final for from function function_block hysteresis if implements in initial_step \
    integral interface internal interval jmp jmpc jmpcn ld ldn method namespace \
    non_retain null of on or_else orn overlap override params persistent pid pointer priority \
    private program property protected pt public pv r r1 r_edge r_trig ramp read_only read_write \
    ref ref_to reference repeat resource ret retain retc retcn return rs rtc s s1 sd sema single \
    sl sr st step stn struct super task then this tof ton tp transition true type union \
    until using var var_access var_config var_external var_global var_in_out var_input var_inst \
    var_output var_stat var_temp void while with xorn";
const TYPES: &str = "bcd bool byte char date dint dt dword int ldate ldt lint lreal ltime ltod \
    lword real sint string time tod udint uint ulint usint wchar word wstring";
const FUNCTIONS: &str = "abs acos add adr and asin atan atan2 concat cos ctd ctu ctud delete div \
    divtime eq exp expt find ge gt insert le left len limit ln log lt max mid min mod move mul \
    multime mux ne not or replace right rol ror sel shl shr sin sizeof sqrt sub tan to trunc xor";

/// Standard functions also come with types in their names, as `INT_TO_REAL` and `MAX_TIME` do.
pub(super) fn is_reserved(name: &str) -> bool {
    let name = name.replace("time_of_day", "tod");
    let is_type = |word: &str| is_listed(TYPES, word.trim_start_matches("safe"));
    let is_standard = |word| is_type(word) || is_listed(FUNCTIONS, word);
    name == super::block::INVALID
        || is_listed(KEYWORDS, &name)
        || is_standard(&name)
        || name.split('_').all(is_standard) && name.rsplit('_').next().is_some_and(is_type)
}

/// Users' text, changed so that it can neither close a comment nor open one.
pub(super) fn remark(text: &str) -> String {
    parted(&harmless(text), &["(*", "*)"])
}

pub(super) fn comment(text: &str) -> String {
    format!("(* {} *)", remark(text))
}

/// The type of a declaration.
pub(super) fn type_name(ty: &Type) -> &str {
    match ty {
        Type::Bit => "BOOL",
        &Type::Integer(low, high) => integer(low, high).0,
        Type::Enumeration(it) => &it.name,
    }
}

/// The first integer type that holds a range, and its own range.
pub(super) fn integer(low: i128, high: i128) -> (&'static str, i128, i128) {
    let narrow = [
        ("INT", i16::MIN.into(), i16::MAX.into()),
        ("UINT", 0, u16::MAX.into()),
        ("DINT", i32::MIN.into(), i32::MAX.into()),
        ("UDINT", 0, u32::MAX.into()),
    ];
    let found = narrow.into_iter().find(|it| it.1 <= low && high <= it.2);
    found.unwrap_or(("LINT", i64::MIN.into(), i64::MAX.into()))
}

/// The signed type that an expression is computed in.
fn working(most: i128) -> &'static str {
    integer(-most - 1, most).0
}

fn converted(number: Text, from: &str, to: &str) -> Text {
    if from == to { number } else { Text::atom(format!("{from}_TO_{to}({})", number.0)) }
}

/// One statement.
pub(super) fn assignment(target: &str, (cases, last): Cases) -> String {
    if cases.is_empty() {
        return format!("{target} := {last};");
    }
    let arms =
        cases.iter().map(|(test, value)| format!("IF {test} THEN {target} := {value};\nELS"));
    format!("{}E {target} := {last};\nEND_IF;", arms.collect::<String>())
}

pub(super) struct StructuredText;

pub(super) const SPELLING: Spelling = Spelling {
    truths: ["FALSE", "TRUE"],
    not: "NOT ",
    and: "AND",
    or: "OR",
    equal: "=",
    unequal: "<>",
    names_are_numbers: false,
};

impl Dialect for StructuredText {
    fn spelling(&self) -> &Spelling {
        &SPELLING
    }

    fn when(&self, condition: Text, number: Text, most: i128) -> Text {
        Text::atom(format!("SEL({}, {}#0, {})", condition.0, working(most), number.0))
    }

    fn abs(&self, operand: Text) -> Text {
        Text::atom(format!("ABS({})", operand.0))
    }

    fn operation(
        &self,
        operator: Operator,
        operands: [(Text, (i128, i128)); 2],
        most: i128,
    ) -> Text {
        let sign = operator.sign().to_uppercase();
        let [(left, _), (right, _)] = &operands;
        match operator {
            Operator::Min | Operator::Max => Text::atom(format!("{sign}({}, {})", left.0, right.0)),
            // Only strings of bits have `AND`.
            Operator::Mask => {
                let (bits, ones) = match working(most) {
                    "INT" => ("WORD", u16::MAX.into()),
                    "DINT" => ("DWORD", u32::MAX.into()),
                    _ => ("LWORD", i128::from(u64::MAX)),
                };
                let [left, right] = operands.map(|(text, (low, high))| match low == high {
                    true => Text::atom(format!("{bits}#16#{:X}", low & ones)),
                    false => converted(text, working(most), bits),
                });
                converted(left.infix("AND", &right, Level::Logic), bits, working(most))
            }
            _ => left.infix(&sign, right, Level::Arithmetic),
        }
    }

    fn loaded(&self, name: Text, ty: &Type, most: i128) -> Text {
        converted(name, type_name(ty), working(most))
    }

    fn stored(&self, number: Text, ty: &Type, most: i128) -> Text {
        converted(number, working(most), type_name(ty))
    }
}
