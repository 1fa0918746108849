//! UPPAAL's words, types and operators.

use crate::emit::printer::{Cases, Dialect, Level, Operand, Spelling, Text, Type, is_listed};
use crate::model::Operator;

/// With those of queries, and the functions and constants that are built in.
const KEYWORDS: &str = "abs acos acosh after_update and asin asinh assert assign atan atan2 atanh \
    before_update bool bounds branchpoint break broadcast case cbrt ceil chan clock commit const \
    continue control control_t copysign cos cosh deadlock default do double dynamic else erf erfc \
    exists exit exp exp2 expm1 fabs false fdim fint floor fma fmax fmin fmod for forall foreach \
    fpclassify gantt guard hybrid hypot if ilogb imitate imply import inf init int int16_t int32_t \
    int8_t isfinite isinf isnan isnormal isunordered ldexp lgamma ln location log log10 log1p log2 \
    logb m_1_pi m_2_pi m_2_sqrtpi m_pi_2 m_pi_4 m_sqrt1_2 meta nextafter not or pow priority \
    probability process progress query random random_arcsine random_beta random_gamma random_normal \
    random_poisson random_tri random_weibull return round sat scalar select signbit simulate \
    simulation sin sinh spawn sqrt state strategy string struct sum sup switch sync system tan tanh \
    tgamma trans true trunc typedef uint16_t uint8_t under urgent void while xor";

pub(super) fn is_reserved(name: &str) -> bool {
    is_listed(KEYWORDS, name)
}

pub(super) fn declaration(Operand { name, ty }: &Operand) -> String {
    match ty {
        Type::Bit => format!("bool {name}"),
        Type::Integer(low, high) => format!("int[{low},{high}] {name}"),
        Type::Enumeration(it) => format!("{} {name}", it.name),
    }
}

/// The cases as one expression.
pub(super) fn chosen((cases, last): Cases) -> String {
    cases.iter().map(|(test, value)| format!("({test}) ? {value} : ")).chain([last]).collect()
}

pub(super) const SPELLING: Spelling = Spelling {
    truths: ["false", "true"],
    not: "!",
    and: "&&",
    or: "||",
    equal: "==",
    unequal: "!=",
    names_are_numbers: true,
};

pub(super) struct Uppaal;

/// The operand that is below the other (`<`), or above it (`>`).
fn extreme(left: &Text, sign: &str, right: &Text) -> Text {
    let [a, b] = [left, right].map(|it| it.under(Level::Arithmetic));
    // Other tools that read this format lack `<?`, but only it does not double the text.
    Text::atom(match a.len() + b.len() {
        ..200 => format!("({a} {sign} {b} ? {a} : {b})"),
        _ => format!("({a} {sign}? {b})"),
    })
}

impl Dialect for Uppaal {
    fn spelling(&self) -> &Spelling {
        &SPELLING
    }

    fn when(&self, condition: Text, number: Text, _: i128) -> Text {
        Text::atom(format!("({} ? {} : 0)", condition.under(Level::Logic), number.0))
    }

    fn abs(&self, operand: Text) -> Text {
        extreme(&operand, ">", &operand.negated())
    }

    fn operation(&self, operator: Operator, operands: [(Text, (i128, i128)); 2], _: i128) -> Text {
        let [(left, _), (right, _)] = &operands;
        match operator {
            Operator::Min => extreme(left, "<", right),
            Operator::Max => extreme(left, ">", right),
            Operator::Remainder => left.infix("%", right, Level::Arithmetic),
            // It binds less tightly than a comparison.
            Operator::Mask => {
                Text::atom(format!("({})", left.infix("&", right, Level::Arithmetic).0))
            }
            _ => left.infix(operator.sign(), right, Level::Arithmetic),
        }
    }
}
