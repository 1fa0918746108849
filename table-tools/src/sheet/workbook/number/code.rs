//! The syntax of a format code, such as `[<1000]0 "ms";0.0, "s"`.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::digits::Digits;

/// No more than Excel allows, so that a format cannot blow a cell up.
const LONGEST: usize = 255;

const COMPARISONS: [(&str, &[Ordering]); 6] = [
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("<>", &[Less, Greater]),
    ("<", &[Less]),
    (">", &[Greater]),
    ("=", &[Equal]),
];

/// The part of a code between two semicolons.
#[derive(Debug, Default)]
pub(super) struct FormatSection {
    pub(super) code: String,
    /// How a number must compare with a bound for this section to show it.
    condition: Option<(&'static [Ordering], f64)>,
    /// The text on either side of the digits.
    pub(super) before: String,
    pub(super) after: String,
    pub(super) digits: Digits,
    /// The power of ten that the number is multiplied by: 2 for `%`, and -3 for a last comma.
    pub(super) scale: i32,
    pub(super) is_percent: bool,
    pub(super) has_colour: bool,
    /// A character that is repeated across the cell.
    pub(super) has_fill: bool,
    /// It has something whose effect we cannot tell.
    pub(super) is_unknown: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum FormatToken {
    /// Shown as it is.
    Literal(char),
    /// Has a meaning in the code. `G` stands for `General`, and `E` for `E+`.
    Code(char),
}

pub(super) fn sections(code: &str) -> Vec<FormatSection> {
    if code.chars().nth(LONGEST).is_some() {
        let code = code.chars().take(20).chain(['…']).collect();
        return vec![FormatSection { code, is_unknown: true, ..FormatSection::default() }];
    }
    let (mut sections, mut rest) = (Vec::new(), code);
    loop {
        let (mut section, start) = (FormatSection::default(), rest);
        let tokens = section.tokens(&mut rest);
        section.code = start[..start.len() - rest.len()].to_owned();
        section.arrange(&tokens);
        sections.push(section);
        let Some(next) = rest.strip_prefix(';') else { return sections };
        rest = next;
    }
}

/// Unless they say otherwise, the sections are for positive numbers, negative ones, and the rest.
pub(super) fn imply_conditions(sections: &mut [FormatSection]) {
    match sections {
        [first, _] => _ = first.condition.get_or_insert((&[Greater, Equal], 0.0)),
        [first, second, _, ..] => {
            first.condition.get_or_insert((&[Greater], 0.0));
            second.condition.get_or_insert((&[Less], 0.0));
        }
        _ => {}
    }
}

/// A section that is meant for negative numbers writes their sign itself, or leaves it out.
pub(super) fn hides_minus(sections: &[FormatSection], index: usize) -> bool {
    match (sections[index].condition, sections[0].condition) {
        (Some((orderings, bound)), _) => {
            !orderings.contains(&Greater) && (bound < 0.0 || bound == 0.0 && orderings == [Less])
        }
        (None, Some(([Greater, ..], 0.0))) => index == 1,
        (None, _) => false,
    }
}

/// What may stand between digits and leave the number as it is. `0"."0` would show 15 as 1.5.
pub(in crate::sheet::workbook) fn is_grouping(c: char) -> bool {
    c.is_whitespace() || "'’_".contains(c)
}

fn take(rest: &mut &str) -> Option<char> {
    let c = rest.chars().next()?;
    *rest = &rest[c.len_utf8()..];
    Some(c)
}

fn take_until<'a>(rest: &mut &'a str, end: char) -> &'a str {
    let (inner, after) = rest.split_once(end).unwrap_or((rest, ""));
    *rest = after;
    inner
}

/// What a currency shows in a reading: nothing, unless it is really a unit, as in `[$ms]`.
fn currency(symbol: &str) -> &str {
    let is_code = symbol.len() == 3 && symbol.bytes().all(|byte| byte.is_ascii_uppercase());
    if is_code || !symbol.chars().all(char::is_alphabetic) { "" } else { symbol }
}

impl FormatSection {
    pub(super) fn takes(&self, number: f64) -> bool {
        self.condition.is_none_or(|(orderings, bound)| {
            number.partial_cmp(&bound).is_some_and(|ordering| orderings.contains(&ordering))
        })
    }

    /// Reads up to the section's end.
    fn tokens(&mut self, rest: &mut &str) -> Vec<FormatToken> {
        use FormatToken::{Code, Literal};
        let (mut tokens, mut is_fraction) = (Vec::new(), false);
        while !rest.starts_with(';')
            && let Some(c) = take(rest)
        {
            let follows_code = matches!(tokens.last(), Some(Code(_)));
            match c.to_ascii_uppercase() {
                '"' => tokens.extend(take_until(rest, '"').chars().map(Literal)),
                '\\' => tokens.extend(take(rest).map(Literal)),
                '_' => _ = take(rest),
                '*' => self.has_fill = take(rest).is_some(),
                '[' => tokens.extend(self.bracket(take_until(rest, ']')).chars().map(Literal)),
                '%' => {
                    // Spreadsheets differ on a second one.
                    self.is_unknown |= self.is_percent;
                    (self.is_percent, self.scale) = (true, 2);
                    tokens.push(Literal(c));
                }
                '0' | '#' | '?' | '.' | ',' | '@' => tokens.push(Code(c)),
                '/' if follows_code && rest.starts_with(|c| matches!(c, '0'..='9' | '#' | '?')) => {
                    is_fraction = true;
                    tokens.push(Code(c));
                }
                '1'..='9' if is_fraction && follows_code => tokens.push(Code(c)),
                'E' if rest.starts_with(['+', '-']) => tokens.extend(take(rest).map(|_| Code('E'))),
                'G' if rest.get(..6).is_some_and(|word| word.eq_ignore_ascii_case("eneral")) => {
                    *rest = &rest[6..];
                    tokens.push(Code('G'));
                }
                // Parts of a date or a time.
                'B' | 'D' | 'E' | 'G' | 'H' | 'M' | 'S' | 'Y' => self.is_unknown = true,
                _ => tokens.push(Literal(c)),
            }
        }
        tokens
    }

    /// Takes in what stands between square brackets, and gives the text that it shows.
    fn bracket<'a>(&mut self, inner: &'a str) -> &'a str {
        let comparison =
            COMPARISONS.iter().find_map(|(sign, it)| Some((*it, inner.strip_prefix(sign)?)));
        let word = inner.to_ascii_lowercase();
        if let Some(symbol) = inner.strip_prefix('$') {
            return currency(symbol);
        } else if let Some((orderings, bound)) = comparison {
            self.condition = bound.trim().parse().ok().map(|bound| (orderings, bound));
            self.is_unknown |= self.condition.is_none();
        } else if word.chars().all(|c| "hms".contains(c)) {
            self.is_unknown = true;
        } else if !word.starts_with("dbnum") && !word.starts_with("natnum") {
            self.has_colour = true;
        }
        ""
    }

    /// Finds the digits among the tokens, and the text on either side.
    fn arrange(&mut self, tokens: &[FormatToken]) {
        use FormatToken::{Code, Literal};
        let is_digit =
            |token: &FormatToken| matches!(token, Code('0'..='9' | '#' | '?' | '@' | 'G'));
        let text = |tokens: &[FormatToken]| tokens.iter().map(|(Code(c) | Literal(c))| c).collect();
        let (Some(first), Some(last)) =
            (tokens.iter().position(is_digit), tokens.iter().rposition(is_digit))
        else {
            self.before = text(tokens);
            return;
        };
        let start = first - usize::from(tokens[..first].ends_with(&[Code('.')]));
        let trailing = tokens[last + 1..].iter().take_while(|it| matches!(it, Code('.' | ',')));
        let end = last + 1 + trailing.count();
        (self.before, self.after) = (text(&tokens[..start]), text(&tokens[end..]));
        // Spreadsheets differ on whether a comma scales from further on.
        self.is_unknown |= tokens[end..].contains(&Code(','));
        let mut pattern = String::new();
        for token in &tokens[start..end] {
            match *token {
                Code(c) => pattern.push(c),
                Literal(c) => self.is_unknown |= !is_grouping(c),
            }
        }
        match self.digits_of(&pattern) {
            Some(digits) => self.digits = digits,
            None => self.is_unknown = true,
        }
    }

    fn digits_of(&mut self, pattern: &str) -> Option<Digits> {
        let places = |part: &str| part.matches(['0', '#', '?']).count();
        let zeros = |part: &str| part.matches('0').count();
        match pattern {
            "@" => return Some(Digits::Text),
            "G" => return Some(Digits::General),
            _ if pattern.contains(['@', 'G']) || pattern.matches('.').count() > 1 => return None,
            _ => {}
        }
        if let Some((above, below)) = pattern.split_once('/') {
            let fixed = below.parse::<u32>().ok().filter(|&fixed| fixed > 0);
            let most = 10f64.powi(places(below).min(9) as i32) - 1.0;
            let (denominator, is_fixed) = (fixed.map_or(most, f64::from), fixed.is_some());
            let is_plain = !above.contains(['.', 'E']) && !below.contains(['.', ',', 'E', '/']);
            return is_plain.then_some(Digits::Fraction { denominator, is_fixed });
        }
        let mantissa = pattern.split('E').next()?;
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let last_commas = |part: &str| part.len() - part.trim_end_matches(',').len();
        self.scale -= 3 * (last_commas(whole) + last_commas(fraction)) as i32;
        let decimals = places(fraction);
        Some(if mantissa.len() < pattern.len() {
            Digits::Scientific { decimals, step: places(whole).max(1) }
        } else {
            let width = if whole.contains(',') { 0 } else { zeros(whole) };
            Digits::Fixed { width, least_decimals: zeros(fraction), decimals }
        })
    }
}
