//! What GML, GraphML, GEXF, DOT and GDF have in common: vertices with attributes, and edges between them.

use hashbrown::{HashMap, HashSet};

use super::fields::count_line_ends;
use super::{Fault, FaultKind, Missing, NumberColumn, NumberRules, attributes};
use crate::control::Control;

/// The deepest that lists or elements may be nested.
pub const MAX_DEPTH: usize = 200;
const MAX_ATTRIBUTE_NAMES: usize = 50;

/// The attributes to read. Names are matched in any letter case.
#[derive(Clone, Debug, Default)]
pub struct Wanted {
    /// In order of preference.
    pub weight: Vec<Vec<u8>>,
    pub cost: Option<Vec<u8>>,
    pub allows_negative_weights: bool,
}

/// A value of an attribute, with its rank among the wanted names; the lowest rank wins.
#[derive(Clone, Debug, Default)]
pub struct Ranked(Option<(usize, Vec<u8>)>);

impl Ranked {
    pub fn offer(&mut self, rank: usize, value: &[u8]) {
        let value = value.trim_ascii();
        if !value.is_empty() && self.0.as_ref().is_none_or(|(held, _)| rank <= *held) {
            self.0 = Some((rank, value.to_vec()));
        }
    }

    /// Replaces the value. An empty one is none.
    pub fn set(&mut self, value: &[u8]) {
        self.0 = None;
        self.offer(0, value);
    }

    pub fn take_from(&mut self, other: &Self) {
        other.0.iter().for_each(|(rank, value)| self.offer(*rank, value));
    }

    pub fn value(&self) -> &[u8] {
        self.0.as_ref().map_or(&[], |(_, value)| value)
    }
}

/// A vertex or an edge whose attributes are being gathered.
#[derive(Clone, Debug, Default)]
pub struct Item {
    /// Where it begins in the text.
    pub position: usize,
    /// A vertex's id, or an edge's source.
    pub first: Vec<u8>,
    pub target: Vec<u8>,
    pub name: Ranked,
    /// A vertex's cost, or an edge's weight.
    pub number: Ranked,
    /// For an edge that says so itself.
    pub is_directed: Option<bool>,
}

pub struct Document {
    pub wanted: Wanted,
    numbers: HashMap<Vec<u8>, u32>,
    /// The id and the name of each vertex, in order of first mention; an empty name is none.
    pub ids: Vec<Vec<u8>>,
    pub names: Vec<Vec<u8>>,
    pub is_declared: Vec<bool>,
    /// The vertices in order of declaration, which is the order of `costs`.
    pub declared: Vec<u32>,
    /// A vertex without the attribute costs 1.
    pub costs: NumberColumn,
    pub ends: Vec<u32>,
    pub weights: NumberColumn,
    pub edge_lines: Vec<u64>,
    /// What the graph says of the edges that do not say it themselves, and what each edge says.
    pub is_directed: Option<bool>,
    pub directions: Vec<Option<bool>>,
    /// Some of the names of the edges' attributes, to offer to a user who asks for another.
    pub edge_attributes: HashSet<Vec<u8>>,
    /// A position in the text and its line, which only move forward.
    counted: (usize, u64),
}

/// The field of a [`Fault`] in a weight. A fault in a cost has the next one.
const WEIGHT_FIELD: usize = 2;

impl Document {
    pub(super) fn new(wanted: Wanted, missing_weight: Missing) -> Self {
        let column = |missing, negative| {
            NumberColumn::new(NumberRules { missing, negative, ..NumberRules::default() })
        };
        Self {
            numbers: HashMap::new(),
            ids: Vec::new(),
            names: Vec::new(),
            is_declared: Vec::new(),
            declared: Vec::new(),
            costs: column(Missing::One, false),
            ends: Vec::new(),
            weights: column(missing_weight, wanted.allows_negative_weights),
            wanted,
            edge_lines: Vec::new(),
            is_directed: None,
            directions: Vec::new(),
            edge_attributes: HashSet::new(),
            counted: (0, 1),
        }
    }

    pub(super) fn offer_to_vertex(&self, vertex: &mut Item, attribute: &[u8], value: &[u8]) {
        let is = |name: &[u8]| attribute.eq_ignore_ascii_case(name);
        if let Some(rank) = [&b"label"[..], b"name"].into_iter().position(is) {
            vertex.name.offer(rank, value);
        }
        if self.is_cost(attribute) {
            vertex.number.offer(0, value);
        }
    }

    pub(super) fn offer_to_edge(&mut self, edge: &mut Item, attribute: &[u8], value: &[u8]) {
        if let Some(rank) = self.weight_rank(attribute) {
            edge.number.offer(rank, value);
        }
    }

    pub(super) fn is_cost(&self, attribute: &[u8]) -> bool {
        self.wanted.cost.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(attribute))
    }

    /// The place of an edge's attribute among the wanted weights. One that has none is remembered.
    pub(super) fn weight_rank(&mut self, attribute: &[u8]) -> Option<usize> {
        let rank = self.wanted.weight.iter().position(|name| name.eq_ignore_ascii_case(attribute));
        if rank.is_none() && self.edge_attributes.len() < MAX_ATTRIBUTE_NAMES {
            self.edge_attributes.get_or_insert_with(attribute, <[u8]>::to_vec);
        }
        rank
    }

    pub(super) fn add_vertex(&mut self, data: &[u8], vertex: &Item) -> Result<(), Fault> {
        if vertex.first.is_empty() {
            return Err(syntax(data, vertex.position, "a node has no id"));
        }
        let number = self.number_of(&vertex.first) as usize;
        if std::mem::replace(&mut self.is_declared[number], true) {
            if self.names[number] == vertex.name.value() && self.wanted.cost.is_none() {
                return Ok(());
            }
            let id = String::from_utf8_lossy(&vertex.first);
            return Err(syntax(data, vertex.position, &format!("two nodes have the id {id:?}")));
        }
        self.names[number] = vertex.name.value().to_vec();
        self.declared.push(number as u32);
        let line = self.line_at(data, vertex.position);
        push_number(&mut self.costs, vertex, line, WEIGHT_FIELD + 1)
    }

    pub(super) fn add_edge(&mut self, data: &[u8], edge: &Item) -> Result<(), Fault> {
        if edge.first.is_empty() || edge.target.is_empty() {
            return Err(syntax(data, edge.position, "an edge lacks its source or its target"));
        }
        let ends = [self.number_of(&edge.first), self.number_of(&edge.target)];
        self.join(data, ends, edge)
    }

    /// [`Self::add_edge`], for ends that already have their numbers.
    pub(super) fn join(&mut self, data: &[u8], ends: [u32; 2], edge: &Item) -> Result<(), Fault> {
        self.ends.extend(ends);
        self.directions.push(edge.is_directed);
        let line = self.line_at(data, edge.position);
        self.edge_lines.push(line);
        push_number(&mut self.weights, edge, line, WEIGHT_FIELD)
    }

    /// Lets the items that follow begin anywhere in the text.
    pub(super) fn rewind(&mut self) {
        self.counted = (0, 1);
    }

    pub(super) fn number_of(&mut self, id: &[u8]) -> u32 {
        *self.numbers.entry_ref(id).or_insert_with(|| {
            self.ids.push(id.to_vec());
            self.names.push(Vec::new());
            self.is_declared.push(false);
            self.ids.len() as u32 - 1
        })
    }

    /// A vertex that holds others ends after them, and is given the line of the last.
    fn line_at(&mut self, data: &[u8], position: usize) -> u64 {
        if let Some(passed) = data.get(self.counted.0..position) {
            self.counted = (position, self.counted.1 + count_line_ends(passed));
        }
        self.counted.1
    }
}

fn push_number(column: &mut NumberColumn, item: &Item, line: u64, field: usize) -> Result<(), Fault> {
    let text = attributes::bare(item.number.value());
    column.push(text, line).map_err(|kind| column.fault(kind, line, field, text))
}

pub(super) fn syntax(data: &[u8], position: usize, cause: &str) -> Fault {
    let line = 1 + count_line_ends(&data[..position.min(data.len())]);
    Fault::new(FaultKind::Syntax, line, 0, cause.as_bytes())
}

pub(super) fn limit(data: &[u8], position: usize, cause: &str) -> Fault {
    Fault { kind: FaultKind::Limit, ..syntax(data, position, cause) }
}

/// Fails past [`MAX_DEPTH`], and once the work has been stopped.
pub(super) fn check_depth(
    data: &[u8],
    position: usize,
    depth: usize,
    control: &Control,
) -> Result<(), Fault> {
    if depth > MAX_DEPTH {
        let cause = format!("the nesting is more than {MAX_DEPTH} deep, which is the limit");
        return Err(limit(data, position, &cause));
    }
    control.check().map_err(|_| Fault::new(FaultKind::Interrupted, 0, 0, b""))
}
