//! The syntax of a guard: `a && !b`, `speed > 3`, `after 2 s`, or a plain phrase.

use crate::model::{Comparison, limits};
use crate::read::token::{Token, TokenKind, tokens};

/// A guard as written. Its names have not been looked up.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::read) enum Guard {
    Constant(bool),
    /// A bit of this name.
    Phrase(String),
    Compare(Operand, Comparison, Operand),
    /// `after 5`, `after hold ms`, `after 2 s in Parent`.
    After {
        amount: String,
        parent: Option<String>,
    },
    Not(Box<Guard>),
    All(Vec<Guard>),
    Any(Vec<Guard>),
}

/// A signal, a parameter or a value.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::read) struct Operand {
    pub(in crate::read) text: String,
    pub(in crate::read) quoted: bool,
}

impl Guard {
    /// The error says what is wrong, in a few words.
    pub(in crate::read) fn parse(text: &str) -> Result<Self, String> {
        let mut parser = Parser { text, tokens: tokens(text), at: 0, depth: 0 };
        let guard = parser.any()?;
        if parser.at < parser.tokens.len() {
            Err(parser.unexpected("`&&` or `||`"))
        } else {
            Ok(guard)
        }
    }

    /// Calls `visit` on everything that is not made of other guards.
    pub(in crate::read) fn atoms<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        match self {
            Self::Not(inner) => inner.atoms(visit),
            Self::All(parts) | Self::Any(parts) => parts.iter().for_each(|part| part.atoms(visit)),
            atom => visit(atom),
        }
    }
}

/// Whether a text that might be an event's name is meant as a condition.
pub(in crate::read) fn looks_like_guard(text: &str, is_amount: impl Fn(&str) -> bool) -> bool {
    let tokens = tokens(text);
    let kinds: Vec<&TokenKind> = tokens.iter().map(|token| &token.kind).collect();
    let compares = |kind: &&TokenKind| match kind {
        TokenKind::Symbol(symbol) => ["==", "!=", "<", "<=", ">", ">="].contains(symbol),
        TokenKind::Stray(stray) => stray.len() > 1 && stray.starts_with('='),
        _ => false,
    };
    match kinds[..] {
        [TokenKind::Word(after), TokenKind::Number(amount) | TokenKind::Word(amount), ..]
            if after.eq_ignore_ascii_case("after") =>
        {
            is_amount(amount)
        }
        [TokenKind::Symbol("!"), TokenKind::Word(_), ..] => true,
        // `<tab>` and `f(x=1)` are names.
        [TokenKind::Word(_) | TokenKind::Quoted(_) | TokenKind::Number(_), ref inner @ .., _] => {
            let outside = inner.iter().take_while(|kind| !matches!(kind, TokenKind::Symbol("(")));
            outside.copied().any(|kind| compares(&kind))
                || tokens.iter().any(|token| matches!(&text[token.span.clone()], "&&" | "||"))
        }
        _ => false,
    }
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    at: usize,
    depth: usize,
}

impl Parser<'_> {
    fn is(&self, ahead: usize, wanted: &str) -> bool {
        match self.tokens.get(self.at + ahead).map(|token| &token.kind) {
            Some(TokenKind::Symbol(symbol)) => *symbol == wanted,
            Some(TokenKind::Word(word)) => word.eq_ignore_ascii_case(wanted),
            _ => false,
        }
    }

    fn take(&mut self, spellings: &[&str]) -> bool {
        let found = spellings.iter().any(|spelling| self.is(0, spelling));
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, symbol: &str) -> Result<(), String> {
        if self.take(&[symbol]) { Ok(()) } else { Err(self.unexpected(&format!("`{symbol}`"))) }
    }

    fn unexpected(&self, wanted: &str) -> String {
        match self.tokens.get(self.at).map(|token| &self.text[token.span.clone()]) {
            Some("=>") => "`=>` is no comparison; \"at least\" is `>=`".to_owned(),
            Some("=<") => "`=<` is no comparison; \"at most\" is `<=`".to_owned(),
            Some(found) => format!("`{found}` stands where {wanted} should"),
            None => format!("it ends where {wanted} should follow"),
        }
    }

    fn any(&mut self) -> Result<Guard, String> {
        self.list(&["||", "or"], Self::all, Guard::Any)
    }

    fn all(&mut self) -> Result<Guard, String> {
        self.list(&["&&", "and"], Self::negation, Guard::All)
    }

    fn list(
        &mut self,
        operator: &[&str],
        part: fn(&mut Self) -> Result<Guard, String>,
        join: fn(Vec<Guard>) -> Guard,
    ) -> Result<Guard, String> {
        let mut parts = vec![part(self)?];
        while self.take(operator) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { join(parts) })
    }

    fn negation(&mut self) -> Result<Guard, String> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err(format!("it passes the limit of {} levels of nesting", limits::NESTING));
        }
        let guard = if self.take(&["!", "not"]) {
            Guard::Not(Box::new(self.negation()?))
        } else if let Some(closing) = [("(", ")"), ("[", "]")]
            .iter()
            .find(|(opening, _)| self.take(&[opening]))
            .map(|pair| pair.1)
        {
            let inner = self.any()?;
            self.expect(closing)?;
            inner
        } else if self.take(&["after"]) {
            self.after()?
        } else {
            self.atom()?
        };
        self.depth -= 1;
        Ok(guard)
    }

    fn after(&mut self) -> Result<Guard, String> {
        let bracketed = self.take(&["("]);
        let amount = self.operand(true)?.text;
        if bracketed {
            self.expect(")")?;
        }
        let parent = if self.take(&["in"]) { Some(self.operand(false)?.text) } else { None };
        Ok(Guard::After { amount, parent })
    }

    fn atom(&mut self) -> Result<Guard, String> {
        let left = self.operand(false)?;
        let negated = self.is(0, "not") && self.is_membership(1);
        self.at += usize::from(negated);
        if self.is_membership(0) {
            self.at += 1;
            let member = self.membership(&left)?;
            return Ok(if negated { Guard::Not(Box::new(member)) } else { member });
        }
        let Some(comparison) = self.comparison() else {
            return Ok(match left.text.to_lowercase().as_str() {
                "true" | "1" if !left.quoted => Guard::Constant(true),
                "false" | "0" if !left.quoted => Guard::Constant(false),
                "else" | "otherwise" if !left.quoted => {
                    return Err("`else` must stand alone in its cell".to_owned());
                }
                _ => Guard::Phrase(left.text),
            });
        };
        let middle = self.operand(false)?;
        let first = Guard::Compare(left, comparison, middle.clone());
        match self.comparison() {
            Some(second) if second.is_ordering() && comparison.is_ordering() => {
                Ok(Guard::All(vec![first, Guard::Compare(middle, second, self.operand(false)?)]))
            }
            Some(_) => Err("only `<`, `<=`, `>` and `>=` can be chained".to_owned()),
            None => Ok(first),
        }
    }

    /// `in (a, b)` or `in 3..7`; in "train in section" the word is part of a phrase.
    fn is_membership(&self, ahead: usize) -> bool {
        self.is(ahead, "in") && (self.is(ahead + 1, "(") || self.is(ahead + 2, ".."))
    }

    fn membership(&mut self, signal: &Operand) -> Result<Guard, String> {
        let bracketed = self.take(&["("]);
        let compare = |comparison, value| Guard::Compare(signal.clone(), comparison, value);
        let mut members = Vec::new();
        loop {
            let low = self.operand(false)?;
            members.push(if self.take(&[".."]) {
                Guard::All(vec![
                    compare(Comparison::AtLeast, low),
                    compare(Comparison::AtMost, self.operand(false)?),
                ])
            } else {
                compare(Comparison::Equal, low)
            });
            if !bracketed || !self.take(&[","]) {
                break;
            }
        }
        if bracketed {
            self.expect(")")?;
        }
        Ok(Guard::Any(members))
    }

    fn comparison(&mut self) -> Option<Comparison> {
        use Comparison::{Above, AtLeast, AtMost, Below, Equal, Unequal};
        let all = [
            ("==", Equal),
            ("!=", Unequal),
            ("<", Below),
            ("<=", AtMost),
            (">", Above),
            (">=", AtLeast),
        ];
        all.into_iter().find(|(symbol, _)| self.take(&[symbol])).map(|(_, comparison)| comparison)
    }

    /// A quoted name, or the words up to the next operator.
    fn operand(&mut self, ends_at_in: bool) -> Result<Operand, String> {
        if let Some(Token { kind: TokenKind::Quoted(name), .. }) = self.tokens.get(self.at) {
            self.at += 1;
            return Ok(Operand { text: name.clone(), quoted: true });
        }
        let first = self.at;
        while let Some(token) = self.tokens.get(self.at) {
            let is_operator =
                ["and", "or", "not", "after", "xor", "implies"].iter().any(|word| self.is(0, word));
            if is_operator || self.is_membership(0) || (ends_at_in && self.is(0, "in")) {
                break;
            }
            match &token.kind {
                TokenKind::Word(_) | TokenKind::Number(_) => self.at += 1,
                // A sign may end a name (`points +`), but between two it would be arithmetic.
                TokenKind::Stray(sign)
                    if sign.chars().count() == 1 && sign != "\"" && !self.is_arithmetic(first) =>
                {
                    self.at += 1
                }
                TokenKind::Symbol("(") if self.at > first && self.is(1, ")") => self.at += 2,
                _ => break,
            }
        }
        if self.at == first {
            return Err(self.unexpected("a name or a number"));
        }
        let words = &self.text[self.tokens[first].span.start..self.tokens[self.at - 1].span.end];
        Ok(Operand { text: words.split_whitespace().collect::<Vec<_>>().join(" "), quoted: false })
    }

    fn is_arithmetic(&self, first: usize) -> bool {
        let sign = &self.text[self.tokens[self.at].span.clone()];
        let operand_follows = self
            .tokens
            .get(self.at + 1)
            .is_some_and(|next| !matches!(next.kind, TokenKind::Symbol(_)));
        let operator_follows = self.is(1, "and") || self.is(1, "or");
        (self.at > first || sign == "/")
            && "+-*/^%·".contains(sign)
            && operand_follows
            && !operator_follows
    }
}
