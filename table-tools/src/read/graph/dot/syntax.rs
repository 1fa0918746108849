//! The statements of a DOT file, carried out as Graphviz does: the nodes and edges that they make,
//! and the attributes that each ends up with.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use super::tokens::{DotToken, fault, tokens, unquoted};
use crate::model::{Error, limits};

const EDGES: usize = limits::STATES * 5;

/// The attributes that can change the machine.
const KEYS: [&str; 8] =
    ["label", "xlabel", "shape", "style", "dir", "arrowhead", "arrowtail", "key"];

/// A directed graph, in the order in which it is written.
#[derive(Debug, Default)]
pub(super) struct Digraph {
    pub(super) name: String,
    pub(super) nodes: Vec<DotNode>,
    pub(super) edges: Vec<DotEdge>,
    /// Each label that a later statement of the same edge took the place of, and that later label.
    pub(super) replaced: Vec<[Rc<Id>; 2]>,
}

#[derive(Debug)]
pub(super) struct DotNode {
    /// As it is first named.
    pub(super) id: Id,
    pub(super) attributes: Attributes,
}

#[derive(Debug)]
pub(super) struct DotEdge {
    pub(super) tail: usize,
    pub(super) head: usize,
    /// That of its own label, or else of its statement.
    pub(super) line: u32,
    pub(super) attributes: Attributes,
}

/// A name, or the value of an attribute.
#[derive(Debug)]
pub(super) struct Id {
    pub(super) text: String,
    pub(super) is_html: bool,
    pub(super) line: u32,
}

/// The value of each of [`KEYS`].
#[derive(Debug, Clone, Default)]
pub(super) struct Attributes([Option<Rc<Id>>; KEYS.len()]);

impl Attributes {
    pub(super) fn get(&self, key: &str) -> Option<&Rc<Id>> {
        self.0[KEYS.iter().position(|&known| known == key)?].as_ref()
    }

    pub(super) fn text(&self, key: &str) -> &str {
        self.get(key).map_or("", |value| &value.text)
    }

    fn update(&mut self, newer: &Self) {
        for (own, newer) in self.0.iter_mut().zip(&newer.0).filter(|(_, newer)| newer.is_some()) {
            own.clone_from(newer);
        }
    }
}

/// The graph or a subgraph. One with a name can be opened again, and is then as it was left.
#[derive(Default)]
struct Subgraph {
    node_defaults: Attributes,
    edge_defaults: Attributes,
    nodes: BTreeSet<usize>,
}

/// What stands on one side of an arrow.
enum Endpoint {
    Nodes(Vec<usize>),
    Subgraph(usize),
}

#[derive(Default)]
struct DotParser<'a> {
    tokens: &'a [(DotToken<'a>, u32)],
    at: usize,
    is_strict: bool,
    graph: Digraph,
    scopes: Vec<Subgraph>,
    /// The scopes that are open, the innermost last.
    open: Vec<usize>,
    /// By the scope around them, and their name.
    subgraphs: HashMap<(usize, String), usize>,
    node_numbers: HashMap<String, usize>,
    /// The edges that can be stated again: by tail, head and `key`.
    edge_numbers: HashMap<(usize, usize, usize), usize>,
    keys: HashMap<String, usize>,
    stated_edges: usize,
}

pub(super) fn parse(text: &str) -> Result<Digraph, Error> {
    let tokens = tokens(text)?;
    let mut parser = DotParser { tokens: &tokens, ..DotParser::default() };
    parser.is_strict = parser.keyword("strict");
    if !parser.keyword("digraph") {
        return Err(parser.expected("`digraph`"));
    }
    parser.graph.name = parser.value().map(|name| name.text).unwrap_or_default();
    parser.scopes.push(Subgraph::default());
    parser.body(0)?;
    if parser.peek().is_some() {
        return Err(parser.expected("the end of the file"));
    }
    Ok(parser.graph)
}

impl<'a> DotParser<'a> {
    fn line(&self) -> u32 {
        self.tokens.get(self.at).or(self.tokens.last()).map_or(0, |&(_, line)| line)
    }

    fn expected(&self, what: &str) -> Error {
        fault(self.line(), &format!("the graph cannot be read: {what} was expected"))
    }

    fn peek(&self) -> Option<DotToken<'a>> {
        self.tokens.get(self.at).map(|&(token, _)| token)
    }

    fn take(&mut self, fits: impl Fn(DotToken) -> bool) -> bool {
        let found = self.peek().is_some_and(fits);
        self.at += usize::from(found);
        found
    }

    fn sign(&mut self, sign: char) -> bool {
        self.take(|token| token == DotToken::Sign(sign))
    }

    fn keyword(&mut self, keyword: &str) -> bool {
        self.take(
            |token| matches!(token, DotToken::Word(word) if word.eq_ignore_ascii_case(keyword)),
        )
    }

    /// A word or a string, or several that `+` joins.
    fn value(&mut self) -> Option<Id> {
        let is_html = matches!(self.peek()?, DotToken::Html(_));
        let mut value = Id { text: String::new(), is_html, line: self.line() };
        loop {
            match self.peek()? {
                DotToken::Word(part) | DotToken::Html(part) => value.text += part,
                DotToken::Quoted(part) => value.text += &unquoted(part),
                DotToken::Arrow | DotToken::Sign(_) => return None,
            }
            self.at += 1;
            if !self.sign('+') {
                return Some(value);
            }
        }
    }

    fn required(&mut self, what: &str) -> Result<Id, Error> {
        self.value().ok_or_else(|| self.expected(what))
    }

    /// The statements between braces.
    fn body(&mut self, scope: usize) -> Result<(), Error> {
        if self.open.len() > limits::NESTING {
            let what = format!("subgraphs are nested past the limit of {} levels", limits::NESTING);
            return Err(fault(self.line(), &what));
        }
        if !self.sign('{') {
            return Err(self.expected("`{`"));
        }
        self.open.push(scope);
        while !self.sign('}') {
            if self.keyword("node") {
                let defaults = self.attributes()?;
                self.scopes[scope].node_defaults.update(&defaults);
            } else if self.keyword("edge") {
                let defaults = self.attributes()?;
                self.scopes[scope].edge_defaults.update(&defaults);
            } else if self.keyword("graph") {
                self.attributes()?;
            } else if !self.sign(';') && !self.sign(',') {
                self.statement(scope)?;
            }
        }
        self.open.pop();
        Ok(())
    }

    /// A node or an edge takes the defaults that hold where it is first named, and no later ones.
    fn defaults(&self, of: impl Fn(&Subgraph) -> &Attributes) -> Attributes {
        let mut defaults = Attributes::default();
        self.open.iter().for_each(|&scope| defaults.update(of(&self.scopes[scope])));
        defaults
    }

    fn statement(&mut self, scope: usize) -> Result<(), Error> {
        let (line, start) = (self.line(), self.at);
        if self.value().is_some() && self.sign('=') {
            return self.required("a value").map(drop);
        }
        self.at = start;
        let mut ends = vec![self.end(scope)?];
        while self.take(|token| token == DotToken::Arrow) {
            ends.push(self.end(scope)?);
        }
        let own = self.attributes()?;
        if let [Endpoint::Nodes(nodes)] = &ends[..] {
            nodes.iter().for_each(|&node| self.graph.nodes[node].attributes.update(&own));
        }
        let line = own.get("label").map_or(line, |label| label.line);
        let key = own.get("key").map(|key| {
            let next = self.keys.len();
            *self.keys.entry(key.text.clone()).or_insert(next)
        });
        for pair in ends.windows(2) {
            for (tail, head) in self.pairs(&pair[0], &pair[1], line)? {
                self.edge(DotEdge { tail, head, line, attributes: own.clone() }, key);
            }
        }
        Ok(())
    }

    /// Every node on the left of an arrow with every node on its right.
    fn pairs(
        &mut self,
        left: &Endpoint,
        right: &Endpoint,
        line: u32,
    ) -> Result<Vec<(usize, usize)>, Error> {
        let count = |end: &Endpoint| match end {
            Endpoint::Nodes(nodes) => nodes.len(),
            Endpoint::Subgraph(scope) => self.scopes[*scope].nodes.len(),
        };
        let pairs = count(left).saturating_mul(count(right));
        self.stated_edges = self.stated_edges.saturating_add(pairs);
        if self.stated_edges > EDGES {
            return Err(fault(line, &format!("the graph is past the limit of {EDGES} edges")));
        }
        let [tails, heads]: [Vec<usize>; 2] = [left, right].map(|end| match end {
            _ if pairs == 0 => Vec::new(),
            Endpoint::Nodes(nodes) => nodes.clone(),
            Endpoint::Subgraph(scope) => self.scopes[*scope].nodes.iter().copied().collect(),
        });
        Ok(tails.iter().flat_map(|&tail| heads.iter().map(move |&head| (tail, head))).collect())
    }

    /// A strict graph has one edge from a node to another, and any graph has one for each `key`.
    /// Stating that edge again only changes its attributes.
    fn edge(&mut self, stated: DotEdge, key: Option<usize>) {
        let next = self.graph.edges.len();
        let identity = if self.is_strict { Some(0) } else { key };
        let number = identity.map_or(next, |key| {
            *self.edge_numbers.entry((stated.tail, stated.head, key)).or_insert(next)
        });
        if number == next {
            let attributes = self.defaults(|scope| &scope.edge_defaults);
            self.graph.edges.push(DotEdge { attributes, ..stated });
        }
        let edge = &mut self.graph.edges[number];
        if let Some(new) = stated.attributes.get("label") {
            let old = edge.attributes.get("label");
            let lost = old.filter(|old| number != next && !old.text.is_empty());
            self.graph.replaced.extend(lost.map(|old| [old.clone(), new.clone()]));
            edge.line = stated.line;
        }
        edge.attributes.update(&stated.attributes);
    }

    fn end(&mut self, around: usize) -> Result<Endpoint, Error> {
        let is_subgraph = self.keyword("subgraph");
        if is_subgraph || self.peek() == Some(DotToken::Sign('{')) {
            let next = self.scopes.len();
            let scope = self
                .value()
                .map_or(next, |name| *self.subgraphs.entry((around, name.text)).or_insert(next));
            self.scopes.extend((scope == next).then(Subgraph::default));
            return self.body(scope).map(|()| Endpoint::Subgraph(scope));
        }
        let mut nodes = vec![self.node()?];
        // A last comma is a slip that does no harm.
        while self.sign(',') && self.peek() != Some(DotToken::Sign('}')) {
            nodes.push(self.node()?);
        }
        Ok(Endpoint::Nodes(nodes))
    }

    fn node(&mut self) -> Result<usize, Error> {
        let id = self.required("a node or `}`")?;
        while self.sign(':') {
            self.required("a port")?;
        }
        let next = self.graph.nodes.len();
        let number = *self.node_numbers.entry(id.text.clone()).or_insert(next);
        if number == next {
            let attributes = self.defaults(|scope| &scope.node_defaults);
            self.graph.nodes.push(DotNode { id, attributes });
        }
        for &scope in &self.open[1..] {
            self.scopes[scope].nodes.insert(number);
        }
        Ok(number)
    }

    fn attributes(&mut self) -> Result<Attributes, Error> {
        let mut all = Attributes::default();
        while self.sign('[') {
            while !self.sign(']') {
                let key = self.required("an attribute or `]`")?;
                let value = self.sign('=').then(|| self.required("a value")).transpose()?;
                if let Some(index) = KEYS.iter().position(|&known| known == key.text) {
                    all.0[index] = value.map(Rc::new);
                }
                let _ = self.sign(',') || self.sign(';');
            }
        }
        Ok(all)
    }
}
