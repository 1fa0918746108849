//! The syntax of a DOT graph, as far as its nodes, edges and their attributes.

use crate::model::{Error, limits};

/// The nodes and edges of a directed graph, in the order written.
#[derive(Debug, Default)]
pub(in crate::read) struct Graph {
    pub(super) nodes: Vec<(String, Attributes)>,
    pub(super) edges: Vec<(String, String, Attributes)>,
}

/// What a statement says about a node or an edge.
#[derive(Debug, Clone, Default)]
pub(super) struct Attributes {
    /// The line of the label, or else of the statement, from 0.
    pub(super) line: u32,
    pub(super) label: Option<String>,
    pub(super) shape: Option<String>,
    pub(super) is_invisible: bool,
}

#[derive(Debug, Clone, PartialEq)]
enum Token {
    Word(String),
    Quoted(String),
    Arrow,
    Sign(char),
}

fn fault(line: u32, what: &str) -> Error {
    Error::new(format!("line {}: {what}", u64::from(line) + 1))
}

/// Each token with its line.
fn tokens(text: &str) -> Result<Vec<(Token, u32)>, Error> {
    let mut tokens = Vec::new();
    let (mut rest, mut line) = (text, 0);
    while let Some(first) = rest.chars().next() {
        let through = |end: &str| rest[1..].find(end).map(|at| 1 + at + end.len());
        let in_word = |c: char| {
            c.is_alphanumeric() || c == '_' || c == '.' || !(c.is_ascii() || c.is_whitespace())
        };
        let (token, length) = match first {
            _ if first.is_whitespace() => (None, first.len_utf8()),
            _ if first == '#' || rest.starts_with("//") => {
                (None, through("\n").unwrap_or(rest.len()))
            }
            _ if rest.starts_with("/*") => {
                (None, through("*/").ok_or_else(|| fault(line, "a comment is not closed"))?)
            }
            _ if rest.starts_with("->") => (Some(Token::Arrow), 2),
            _ if rest.starts_with("--") => {
                return Err(fault(line, "an edge has no direction; write `->`"));
            }
            '"' => quoted(rest)
                .map(|(text, length)| (Some(Token::Quoted(text)), length))
                .ok_or_else(|| fault(line, "a quote is not closed"))?,
            '<' => html(rest)
                .map(|(text, length)| (Some(Token::Quoted(text)), length))
                .ok_or_else(|| fault(line, "a `<` is not closed"))?,
            _ if first == '-' || in_word(first) => {
                let length = rest
                    .char_indices()
                    .skip(1)
                    .find(|&(_, c)| !in_word(c))
                    .map_or(rest.len(), |(at, _)| at);
                (Some(Token::Word(rest[..length].to_owned())), length)
            }
            _ => (Some(Token::Sign(first)), first.len_utf8()),
        };
        tokens.extend(token.map(|token| (token, line)));
        line += rest[..length].matches('\n').count() as u32;
        rest = &rest[length..];
    }
    Ok(tokens)
}

fn quoted(text: &str) -> Option<(String, usize)> {
    let mut inner = String::new();
    let mut chars = text.char_indices().skip(1);
    loop {
        match chars.next()? {
            (at, '"') => return Some((inner, at + 1)),
            (_, '\\') => match chars.next()?.1 {
                'n' | 'l' | 'r' => inner.push('\n'),
                '\n' => {}
                c @ ('"' | '\\') => inner.push(c),
                c => inner.extend(['\\', c]),
            },
            (_, c) => inner.push(c),
        }
    }
}

/// An HTML label as plain text.
fn html(text: &str) -> Option<(String, usize)> {
    let (mut inner, mut depth) = (String::new(), 0);
    for (at, c) in text.char_indices() {
        match c {
            '<' => {
                depth += 1;
                inner.extend(
                    text[at..]
                        .get(..3)
                        .filter(|tag| depth > 1 && tag.eq_ignore_ascii_case("<br"))
                        .map(|_| '\n'),
                );
            }
            '>' if depth == 1 => {
                return Some((
                    inner
                        .replace("&lt;", "<")
                        .replace("&gt;", ">")
                        .replace("&quot;", "\"")
                        .replace("&amp;", "&"),
                    at + 1,
                ));
            }
            '>' => depth -= 1,
            _ if depth == 1 => inner.push(c),
            _ => {}
        }
    }
    None
}

pub(in crate::read) fn parse(text: &str) -> Result<Graph, Error> {
    let mut parser = Parser { tokens: tokens(text)?, at: 0, graph: Graph::default() };
    parser.keyword("strict");
    if !parser.keyword("digraph") {
        return Err(parser.expected("`digraph`"));
    }
    parser.name();
    parser.body(Attributes::default(), Attributes::default(), 0)?;
    if parser.at < parser.tokens.len() {
        Err(parser.expected("the end of the file"))
    } else {
        Ok(parser.graph)
    }
}

struct Parser {
    tokens: Vec<(Token, u32)>,
    at: usize,
    graph: Graph,
}

impl Parser {
    fn line(&self) -> u32 {
        self.tokens.get(self.at).or(self.tokens.last()).map_or(0, |&(_, line)| line)
    }

    fn expected(&self, what: &str) -> Error {
        fault(self.line(), &format!("the graph cannot be read: {what} was expected"))
    }

    fn take(&mut self, fits: impl Fn(&Token) -> bool) -> bool {
        let found = self.tokens.get(self.at).is_some_and(|(token, _)| fits(token));
        self.at += usize::from(found);
        found
    }

    fn sign(&mut self, sign: char) -> bool {
        self.take(|token| *token == Token::Sign(sign))
    }

    fn keyword(&mut self, keyword: &str) -> bool {
        self.take(|token| matches!(token, Token::Word(word) if word.eq_ignore_ascii_case(keyword)))
    }

    fn name(&mut self) -> Option<String> {
        let mut name = String::new();
        loop {
            let (Token::Word(part) | Token::Quoted(part), _) = self.tokens.get(self.at)? else {
                return None;
            };
            name.push_str(part);
            self.at += 1;
            if !self.sign('+') {
                return Some(name);
            }
        }
    }

    /// The statements between braces; returns the nodes that they name.
    fn body(
        &mut self,
        mut node: Attributes,
        mut edge: Attributes,
        depth: usize,
    ) -> Result<Vec<String>, Error> {
        if depth > limits::NESTING {
            return Err(fault(
                self.line(),
                &format!("subgraphs are nested past the limit of {} levels", limits::NESTING),
            ));
        }
        if !self.sign('{') {
            return Err(self.expected("`{`"));
        }
        let mut named = Vec::new();
        while !self.sign('}') {
            if self.keyword("node") {
                node = self.attributes(&node)?;
            } else if self.keyword("edge") {
                edge = self.attributes(&edge)?;
            } else if self.keyword("graph") {
                self.attributes(&node)?;
            } else if !self.sign(';') && !self.sign(',') {
                named.append(&mut self.statement(&node, &edge, depth)?);
            }
        }
        Ok(named)
    }

    fn statement(
        &mut self,
        node: &Attributes,
        edge: &Attributes,
        depth: usize,
    ) -> Result<Vec<String>, Error> {
        if self.tokens.get(self.at + 1).is_some_and(|(token, _)| *token == Token::Sign('=')) {
            self.at += 2;
            return self.name().map(|_| Vec::new()).ok_or_else(|| self.expected("a value"));
        }
        let line = self.line();
        let (mut ends, first) = (Vec::new(), self.graph.nodes.len());
        while ends.is_empty() || self.take(|token| *token == Token::Arrow) {
            ends.push(self.end(node, edge, depth)?);
        }
        let own = self.attributes(&Attributes {
            line,
            ..if ends.len() > 1 { edge.clone() } else { Attributes::default() }
        })?;
        if ends.len() == 1 && self.graph.nodes.len() == first + 1 {
            let (_, known) = &mut self.graph.nodes[first];
            *known = Attributes {
                label: own.label.clone().or(known.label.take()),
                shape: own.shape.clone().or(known.shape.take()),
                is_invisible: own.is_invisible || known.is_invisible,
                line,
            };
        }
        for pair in ends.windows(2) {
            if self.graph.edges.len() + pair[0].len() * pair[1].len() > limits::STATES * 5 {
                return Err(fault(
                    line,
                    &format!("the graph is past the limit of {} edges", limits::STATES * 5),
                ));
            }
            self.graph.edges.extend(
                pair[0].iter().flat_map(|from| {
                    pair[1].iter().map(|to| (from.clone(), to.clone(), own.clone()))
                }),
            );
        }
        Ok(ends.concat())
    }

    /// A node, or a subgraph's nodes.
    fn end(
        &mut self,
        node: &Attributes,
        edge: &Attributes,
        depth: usize,
    ) -> Result<Vec<String>, Error> {
        let is_named = self.keyword("subgraph") && self.name().is_some();
        if is_named || self.tokens.get(self.at).is_some_and(|(token, _)| *token == Token::Sign('{'))
        {
            return self.body(node.clone(), edge.clone(), depth + 1);
        }
        let line = self.line();
        let name = self.name().ok_or_else(|| self.expected("a node or `}`"))?;
        while self.sign(':') {
            self.name().ok_or_else(|| self.expected("a port"))?;
        }
        self.graph.nodes.push((name.clone(), Attributes { line, ..node.clone() }));
        Ok(vec![name])
    }

    fn attributes(&mut self, defaults: &Attributes) -> Result<Attributes, Error> {
        let mut all = defaults.clone();
        while self.sign('[') {
            while !self.sign(']') {
                let (line, key) =
                    (self.line(), self.name().ok_or_else(|| self.expected("an attribute or `]`"))?);
                let value = if self.sign('=') {
                    self.name().ok_or_else(|| self.expected("a value"))?
                } else {
                    String::new()
                };
                match key.as_str() {
                    "label" => (all.label, all.line) = (Some(value), line),
                    "shape" => all.shape = Some(value),
                    "style" => all.is_invisible = value.contains("invis"),
                    _ => {}
                }
                let _ = self.sign(',') || self.sign(';');
            }
        }
        Ok(all)
    }
}
