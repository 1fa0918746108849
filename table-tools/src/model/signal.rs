//! Signals with finite domains, and the words made of their values.

use std::sync::Arc;

use super::{Code, Finding, Notation, Places, Value, name};

/// The input that a table's events make.
pub(crate) const EVENT: &str = "Event";
/// The output that a table's actions make.
pub(crate) const ACTION: &str = "Action";

/// The values that a signal can take. Never empty.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Domain {
    Bit,
    Names(Vec<String>),
    /// Both ends are in, and at most `u32::MAX` apart.
    Range {
        low: i64,
        high: i64,
        notation: Notation,
    },
    /// Ordered lists of actions, for an output. A value is an index into `lists`, whose entries are
    /// distinct and index `names`. List 0 is the empty one.
    Actions {
        names: Vec<String>,
        lists: Vec<Vec<u32>>,
    },
    /// The steps taken in a state, for an input that the machine feeds itself; see
    /// [`Timer`](super::Timer). `after N` holds from value `N - 1` on. Also the count behind `for`.
    Timer {
        last: Value,
        parent: Option<String>,
    },
}

impl Domain {
    /// Whole numbers without a unit.
    pub(crate) fn integers(low: i64, high: i64) -> Self {
        Self::Range { low, high, notation: Notation::default() }
    }

    pub(crate) fn notation(&self) -> &Notation {
        const PLAIN: &Notation = &Notation { decimals: 0, unit: None, is_hexadecimal: false };
        if let Self::Range { notation, .. } = self { notation } else { PLAIN }
    }

    /// The number that value 0 stands for.
    pub(crate) fn low(&self) -> i64 {
        if let Self::Range { low, .. } = self { *low } else { 0 }
    }

    /// The highest [`Value`].
    pub(crate) fn last(&self) -> Value {
        match self {
            Self::Bit => 1,
            Self::Names(names) => names.len().saturating_sub(1) as Value,
            Self::Range { low, high, .. } => high.abs_diff(*low) as Value,
            Self::Actions { lists, .. } => lists.len().saturating_sub(1) as Value,
            Self::Timer { last, .. } => *last,
        }
    }

    /// Its values as a Signals block lists them: a range is one entry, and so is each action.
    pub(crate) fn all_listed(&self) -> Vec<String> {
        match self {
            Self::Bit => vec!["0".to_owned(), "1".to_owned()],
            Self::Names(names) | Self::Actions { names, .. } => names.clone(),
            Self::Range { .. } | Self::Timer { .. } => {
                vec![format!("{}..{}", self.text(0), self.text(self.last()))]
            }
        }
    }

    /// Its range as a Signals block declares it: `0..255`, `0.0..120.0 °C`.
    pub(crate) fn range_text(&self) -> String {
        let unit = self.notation().unit.as_ref().map(|unit| format!(" {unit}")).unwrap_or_default();
        format!("{}..{}{unit}", self.shown(0), self.shown(self.last()))
    }

    /// The value for people to read: as [`Self::text`], or in hexadecimal if the table writes it so.
    pub(crate) fn shown(&self, value: Value) -> String {
        match *self {
            Self::Range {
                low: low @ 0..,
                high,
                notation: Notation { is_hexadecimal: true, .. },
            } => {
                let digits = high.max(1).ilog(16) as usize + 1;
                format!("0x{:0digits$X}", low + i64::from(value))
            }
            _ => self.text(value),
        }
    }

    /// The value as trace files and JSON have it: `1`, `red`, `-40`, `37.5`, `unlock, thank`.
    pub(crate) fn text(&self, value: Value) -> String {
        match self {
            Self::Bit | Self::Timer { .. } => value.to_string(),
            Self::Names(names) => names[value as usize].clone(),
            Self::Range { low, notation, .. } => notation.text(low + i64::from(value)),
            Self::Actions { names, lists } => {
                let actions = lists[value as usize].iter();
                let actions = actions.map(|&action| name::in_list(&names[action as usize]));
                actions.collect::<Vec<_>>().join(", ")
            }
        }
    }
}

/// An input or an output.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Signal {
    pub(crate) name: String,
    pub(crate) domain: Domain,
    /// A Signals block has it, so its values were not inferred from its cells.
    pub(crate) is_declared: bool,
    /// It remembers earlier steps, and its name is how a guard asks: `previous(x)`, or `x for`.
    pub(crate) is_history: bool,
    /// The default that the Signals block declares, or the `none` that an undeclared output was given.
    pub(crate) declared_default: Option<Value>,
    pub(crate) note: Option<String>,
    /// Its declaration, else its first header or mention.
    pub(crate) places: Places,
}

impl Signal {
    pub(crate) fn new(name: impl Into<String>, domain: Domain) -> Self {
        Self {
            name: name.into(),
            domain,
            is_declared: false,
            is_history: false,
            declared_default: None,
            note: None,
            places: Places::default(),
        }
    }

    /// The value where no cell gives one. For an output of names, see [`OutputSignal::settle_default`].
    pub(crate) fn default(&self) -> Value {
        self.declared_default.unwrap_or(0)
    }
}

/// What an output's value belongs to. One table may have outputs of both kinds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Timing {
    /// The state that is entered.
    Moore,
    /// The rule that fires.
    Mealy,
    /// The variable with this index: actions assign it, and it holds its value in between.
    Held(usize),
}

/// An output, and whether states or rules give it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct OutputSignal {
    pub(crate) signal: Signal,
    pub(crate) timing: Timing,
}

impl OutputSignal {
    /// Whether it has names for values, and nothing says which of them is its default.
    pub(crate) fn lacks_default(&self) -> bool {
        let is_bits = |names: &[String]| names[0].bytes().all(|bit| bit == b'0');
        matches!(&self.signal.domain, Domain::Names(names) if !is_bits(names))
            && self.signal.declared_default.is_none()
    }

    /// The error to give where its default is needed: no name is a safe guess.
    pub(crate) fn missing_default(&self) -> Option<Finding> {
        let name = &self.signal.name;
        let message =
            || format!("the output \"{name}\" needs a default, as no cell gives its value here");
        let help = "declare its values and a `Default` in a Signals block";
        self.lacks_default().then(|| Finding::new(Code::BadValue, message(), help))
    }

    /// For where its default is needed. An undeclared output of names gets the value `none` for
    /// that, with a warning. A declared one keeps its values, and gets the error.
    pub(crate) fn settle_default(&mut self) -> Option<Finding> {
        let is_open = self.lacks_default() && !self.signal.is_declared;
        let (Domain::Names(names), true) = (&mut self.signal.domain, is_open) else {
            return self.missing_default();
        };
        let none =
            names.iter().position(|name| name.eq_ignore_ascii_case("none")).unwrap_or_else(|| {
                names.push("none".to_owned());
                names.len() - 1
            });
        self.signal.declared_default = Some(none as Value);
        let message = format!(
            "the output \"{}\" is \"{}\" where no cell gives its value",
            self.signal.name, names[none]
        );
        Some(Finding::new(
            Code::Default,
            message,
            "declare its values and a `Default` in a Signals block",
        ))
    }
}

/// An entry for each output of a table, cheap to clone. `None` is a don't-care, and also stands at
/// the outputs that the state or the transition does not give.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct OutputWord(Arc<Vec<Option<Value>>>);

impl OutputWord {
    /// The outputs to which both words give a value, and not the same one.
    pub(crate) fn clashes<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = usize> + 'a {
        let pairs = self.iter().zip(other.iter()).enumerate();
        pairs.filter_map(|(output, pair)| {
            matches!(pair, (Some(a), Some(b)) if a != b).then_some(output)
        })
    }

    /// The word that meets both, if they do not clash.
    pub(crate) fn meet(&self, other: &Self) -> Option<Self> {
        if self == other {
            return Some(self.clone());
        }
        let compatible = self.clashes(other).next().is_none();
        compatible.then(|| self.iter().zip(other.iter()).map(|(a, b)| a.or(*b)).collect())
    }
}

impl std::ops::Deref for OutputWord {
    type Target = [Option<Value>];

    fn deref(&self) -> &[Option<Value>] {
        &self.0
    }
}

impl FromIterator<Option<Value>> for OutputWord {
    fn from_iter<I: IntoIterator<Item = Option<Value>>>(values: I) -> Self {
        Self(Arc::new(values.into_iter().collect()))
    }
}
