//! Graphviz's DOT, by the grammar in "The DOT Language": chains of edges, subgraphs as ends, and scoped defaults.
//!
//! An edge without a weight has weight 1, as in Graphviz. Ports and all that concerns drawing are passed over.

use std::borrow::Cow;
use std::ops::Range;

use hashbrown::{HashMap, HashSet};

use super::document::{Item, check_depth, limit, syntax};
use super::dot_tokens::{Token, Tokens};
use super::{Document, Fault, Missing, Wanted};
use crate::control::Control;

/// `{a b} -- {c d}` is four edges, so a short file can ask for any number. It may have this many beyond one a byte.
const MAX_IMPLIED_EDGES: usize = 10_000_000;
/// A default is copied to all that it applies to. No number within the limit on digits is longer.
const MAX_NUMBER_BYTES: usize = 1100;

type Value<'a> = Option<Cow<'a, [u8]>>;

/// The default cost and the default weight.
#[derive(Clone, Default)]
struct Defaults<'a> {
    vertex: Value<'a>,
    edge: Value<'a>,
}

/// A subgraph may be opened again under its name, and then has its earlier members and defaults.
#[derive(Default)]
struct Subgraph<'a> {
    own_defaults: Defaults<'a>,
    /// Runs of [`Parser::mentions`].
    members: Vec<Range<usize>>,
}

/// One end of an edge statement.
enum End {
    Vertices(Range<usize>),
    Subgraph(usize),
}

struct Parser<'a> {
    data: &'a [u8],
    control: &'a Control,
    tokens: Tokens<'a>,
    document: Document,
    is_directed: bool,
    /// By number. A vertex can gain attributes until the file ends.
    vertices: Vec<Item>,
    /// Each vertex that is named, in order.
    mentions: Vec<u32>,
    /// The first is the graph itself.
    subgraphs: Vec<Subgraph<'a>>,
    /// By the subgraph around it, and its name.
    named: HashMap<(usize, Cow<'a, [u8]>), usize>,
    /// The open subgraphs, each with the defaults in force there.
    open: Vec<(usize, Defaults<'a>)>,
    /// How many more edges, or members of subgraphs that are ends, there may be.
    room: usize,
}

pub fn read(data: &[u8], wanted: Wanted, control: &Control) -> Result<Document, Fault> {
    let mut tokens = Tokens::new(data)?;
    tokens.takes_keyword("strict")?;
    let is_directed = tokens.takes_keyword("digraph")?;
    if !is_directed && !tokens.takes_keyword("graph")? {
        return Err(tokens.unexpected("`graph` or `digraph`"));
    }
    tokens.id()?;
    let mut parser = Parser {
        data,
        control,
        tokens,
        document: Document::new(wanted, Missing::One),
        is_directed,
        vertices: Vec::new(),
        mentions: Vec::new(),
        subgraphs: vec![Subgraph::default()],
        named: HashMap::new(),
        open: Vec::new(),
        room: data.len() + MAX_IMPLIED_EDGES,
    };
    parser.body(0, Defaults::default())?;
    let Parser { mut tokens, mut document, vertices, .. } = parser;
    tokens.takes(b';')?;
    if ["graph", "digraph", "strict"].iter().any(|keyword| tokens.is_at(keyword)) {
        return Err(syntax(data, tokens.position, "a second graph begins"));
    } else if tokens.ahead != Token::End {
        return Err(tokens.unexpected("the end of the file"));
    }
    document.rewind();
    vertices.iter().try_for_each(|vertex| document.add_vertex(data, vertex))?;
    document.is_directed = Some(is_directed);
    Ok(document)
}

impl<'a> Parser<'a> {
    /// The statements between braces. The depth of the recursion is checked.
    fn body(&mut self, subgraph: usize, defaults: Defaults<'a>) -> Result<(), Fault> {
        if !self.tokens.takes(b'{')? {
            return Err(self.tokens.unexpected("{"));
        }
        let first = self.mentions.len();
        self.open.push((subgraph, defaults));
        while !self.tokens.takes(b'}')? {
            check_depth(self.data, self.tokens.position, self.open.len(), self.control)?;
            if !self.tokens.takes(b';')? {
                self.statement()?;
            }
        }
        self.open.pop();
        if first < self.mentions.len() {
            self.subgraphs[subgraph].members.push(first..self.mentions.len());
        }
        Ok(())
    }

    fn statement(&mut self) -> Result<(), Fault> {
        let position = self.tokens.position;
        if self.tokens.takes_keyword("graph")? {
            return self.attributes(|_, _, _| ());
        }
        if self.tokens.is_at("node") || self.tokens.is_at("edge") {
            return self.defaults();
        }
        let id = self.tokens.id()?;
        if id.is_some() && self.tokens.takes(b'=')? {
            return self.id("a value").map(drop);
        }
        let mut chain = vec![self.end(id, position)?];
        while let Token::Link { is_directed } = self.tokens.ahead {
            if is_directed != self.is_directed {
                return Err(self.tokens.unexpected(if is_directed {
                    "--, as this is a `graph`,"
                } else {
                    "->"
                }));
            }
            self.tokens.take()?;
            let id = self.tokens.id()?;
            chain.push(self.end(id, position)?);
        }
        match &chain[..] {
            [End::Vertices(listed)] => self.describe(listed.clone()),
            [End::Subgraph(_)] => self.attributes(|_, _, _| ()),
            _ => self.add_edges(&chain, position),
        }
    }

    /// `node [...]` or `edge [...]`. A label that many vertices share names none of them, and is passed over.
    fn defaults(&mut self) -> Result<(), Fault> {
        let is_edge = self.tokens.is_at("edge");
        self.tokens.take()?;
        if self.tokens.ahead != Token::Mark(b'[') {
            return Err(self.tokens.unexpected("["));
        }
        if let Some(number) = self.number_among_attributes(is_edge, |_, _| ())?
            && let Some((subgraph, in_force)) = self.open.last_mut()
        {
            for defaults in [in_force, &mut self.subgraphs[*subgraph].own_defaults] {
                *(if is_edge { &mut defaults.edge } else { &mut defaults.vertex }) = Some(number.clone());
            }
        }
        Ok(())
    }

    /// A list of vertices that opens with `id`, or else a subgraph.
    fn end(&mut self, id: Value<'a>, position: usize) -> Result<End, Fault> {
        let Some(mut id) = id else { return self.subgraph().map(End::Subgraph) };
        let first = self.mentions.len();
        loop {
            let number = self.document.number_of(&id);
            if number as usize == self.vertices.len() {
                let mut vertex = Item { position, first: id.into_owned(), ..Item::default() };
                vertex.number.set(self.in_force().vertex.as_deref().unwrap_or_default());
                self.vertices.push(vertex);
            }
            self.mentions.push(number);
            while self.tokens.takes(b':')? {
                self.id("a port")?;
            }
            if !self.tokens.takes(b',')? {
                return Ok(End::Vertices(first..self.mentions.len()));
            }
            id = self.id("a vertex")?;
        }
    }

    fn subgraph(&mut self) -> Result<usize, Fault> {
        let name = match self.tokens.takes_keyword("subgraph")? {
            true => self.tokens.id()?,
            false if self.tokens.ahead == Token::Mark(b'{') => None,
            false => return Err(self.tokens.unexpected("a vertex, a subgraph or }")),
        };
        let (parent, new) = (self.open[self.open.len() - 1].0, self.subgraphs.len());
        let subgraph = name.map_or(new, |name| *self.named.entry((parent, name)).or_insert(new));
        if subgraph == new {
            self.subgraphs.push(Subgraph::default());
        }
        let (own, outer) = (self.subgraphs[subgraph].own_defaults.clone(), self.in_force().clone());
        self.body(subgraph, Defaults { vertex: own.vertex.or(outer.vertex), edge: own.edge.or(outer.edge) })?;
        Ok(subgraph)
    }

    /// Gives the attributes that follow to the vertices that were just listed.
    fn describe(&mut self, listed: Range<usize>) -> Result<(), Fault> {
        let mut named = Item::default();
        let note_name = |document: &Document, (key, value): (&[u8], &[u8])| {
            // `\N` stands for the id.
            if value != b"\\N" {
                document.offer_to_vertex(&mut named, key, value);
            }
        };
        let cost = self.number_among_attributes(false, note_name)?;
        for &vertex in &self.mentions[listed.clone()] {
            let vertex = &mut self.vertices[vertex as usize];
            cost.iter().for_each(|cost| vertex.number.set(cost));
            if listed.len() == 1 {
                vertex.name.take_from(&named.name);
            }
        }
        Ok(())
    }

    fn add_edges(&mut self, chain: &[End], position: usize) -> Result<(), Fault> {
        let mut edge = Item { position, ..Item::default() };
        let weight = self.number_among_attributes(true, |_, _| ())?;
        edge.number.set(weight.as_deref().or(self.in_force().edge.as_deref()).unwrap_or_default());
        let mut tails = self.members(&chain[0], position)?;
        for end in &chain[1..] {
            let heads = self.members(end, position)?;
            self.spend(tails.len().saturating_mul(heads.len()), position)?;
            for &tail in &tails {
                check_depth(self.data, position, 0, self.control)?;
                heads.iter().try_for_each(|&head| self.document.join(self.data, [tail, head], &edge))?;
            }
            tails = heads;
        }
        Ok(())
    }

    fn members(&mut self, end: &End, position: usize) -> Result<Vec<u32>, Fault> {
        let subgraph = match *end {
            End::Vertices(ref listed) => return Ok(self.mentions[listed.clone()].to_vec()),
            End::Subgraph(subgraph) => subgraph,
        };
        self.spend(self.subgraphs[subgraph].members.iter().map(Range::len).sum(), position)?;
        let mut seen = HashSet::new();
        let mentions = self.subgraphs[subgraph].members.iter().flat_map(|run| &self.mentions[run.clone()]);
        Ok(mentions.copied().filter(|&vertex| seen.insert(vertex)).collect())
    }

    fn spend(&mut self, edges: usize, position: usize) -> Result<(), Fault> {
        let cause = || format!("the subgraphs imply more than {MAX_IMPLIED_EDGES} edges, which is the limit");
        self.room = self.room.checked_sub(edges).ok_or_else(|| limit(self.data, position, &cause()))?;
        Ok(())
    }

    /// The last weight, or the last cost, in the lists that follow. The other attributes are shown to `other`.
    fn number_among_attributes(
        &mut self,
        is_edge: bool,
        mut other: impl FnMut(&Document, (&[u8], &[u8])),
    ) -> Result<Value<'a>, Fault> {
        let (position, mut number) = (self.tokens.position, None);
        self.attributes(|document, key, value| {
            other(document, (key, &value));
            if if is_edge { document.weight_rank(key).is_some() } else { document.is_cost(key) } {
                number = Some(value);
            }
        })?;
        if number.as_ref().is_some_and(|number| number.len() > MAX_NUMBER_BYTES) {
            let cause = format!("a number has more than {MAX_NUMBER_BYTES} characters, which is the limit");
            return Err(limit(self.data, position, &cause));
        }
        Ok(number)
    }

    /// Shows `take` each key and value in any lists `[key=value, ...]` that follow.
    fn attributes(&mut self, mut take: impl FnMut(&mut Document, &[u8], Cow<'a, [u8]>)) -> Result<(), Fault> {
        while self.tokens.takes(b'[')? {
            while !self.tokens.takes(b']')? {
                let key = self.id("an attribute or ]")?;
                // Older versions of Graphviz take a key without a value.
                if self.tokens.takes(b'=')? {
                    let value = self.id("a value")?;
                    take(&mut self.document, &key, value);
                }
                let _ = self.tokens.takes(b',')? || self.tokens.takes(b';')?;
            }
        }
        Ok(())
    }

    fn id(&mut self, wanted: &str) -> Result<Cow<'a, [u8]>, Fault> {
        self.tokens.id()?.ok_or_else(|| self.tokens.unexpected(wanted))
    }

    fn in_force(&self) -> &Defaults<'a> {
        &self.open[self.open.len() - 1].1
    }
}
