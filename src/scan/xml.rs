//! GraphML and GEXF, from the events of an XML parser.
//!
//! Only the five predefined entities and character references are resolved. Any other entity is an
//! error where its text is needed, so none can expand or reach outside the file.

use std::borrow::Cow;

use hashbrown::HashMap;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::document::{Item, check_depth, syntax};
use super::{Document, Fault, Missing, Wanted};
use crate::control::Control;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flavour {
    GraphMl,
    Gexf,
}

/// What an open element is to us.
enum Element {
    /// The root, a graph, or one of GEXF's wrappers: what is inside counts.
    Frame,
    /// GEXF's declarations of attributes.
    Declarations(Domain),
    /// A declaration of an attribute, which may hold a default.
    Key(Domain, Vec<u8>),
    Vertex(Item),
    Edge(Item),
    /// GEXF's list of the values of the item around it.
    Values,
    /// An element whose text is the value, or the default, of the named attribute.
    Value(Vec<u8>),
    /// Markup inside a value, which is searched for yEd's labels alone.
    Markup,
    Ignored,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Domain {
    Vertices,
    Edges,
    All,
    Other,
}

struct Parser<'a> {
    data: &'a [u8],
    flavour: Flavour,
    document: Document,
    open: Vec<Element>,
    /// The name of each declared attribute, by its domain and id.
    keys: HashMap<(Domain, Vec<u8>), Vec<u8>>,
    default_vertex: Item,
    default_edge: Item,
    /// The raw text of the innermost [`Element::Value`].
    text: String,
    /// Where the current event began.
    position: usize,
    graphs: usize,
}

/// Reads UTF-8 text whose root element is `graphml` or `gexf`.
pub fn read(text: &str, flavour: Flavour, wanted: Wanted, control: &Control) -> Result<Document, Fault> {
    // GEXF states that a weight is 1 unless given, and Gephi leaves those out.
    let is_own_weight = wanted.weight.iter().any(|name| name.eq_ignore_ascii_case(b"weight"));
    let missing = if flavour == Flavour::Gexf && is_own_weight { Missing::One } else { Missing::AllOrNone };
    let mut parser = Parser {
        data: text.as_bytes(),
        flavour,
        document: Document::new(wanted, missing),
        open: Vec::new(),
        keys: HashMap::new(),
        default_vertex: Item::default(),
        default_edge: Item::default(),
        text: String::new(),
        position: 0,
        graphs: 0,
    };
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    loop {
        parser.position = reader.buffer_position() as usize;
        check_depth(parser.data, parser.position, parser.open.len(), control)?;
        match reader.read_event().map_err(|cause| parser.malformed(&cause))? {
            Event::Start(start) => parser.begin(&start)?,
            Event::End(_) => parser.end()?,
            Event::Eof => return parser.finish(),
            event if matches!(parser.open.last(), Some(Element::Value(_))) => parser.gather(&event),
            _ => {}
        }
    }
}

fn direction(word: &[u8]) -> Option<bool> {
    match word {
        b"directed" | b"true" | b"1" => Some(true),
        b"undirected" | b"mutual" | b"false" | b"0" => Some(false),
        _ => None,
    }
}

impl Parser<'_> {
    fn begin(&mut self, start: &BytesStart<'_>) -> Result<(), Fault> {
        let name = start.local_name();
        let is_gexf = self.flavour == Flavour::Gexf;
        let element = match (self.open.last(), name.as_ref().as_bytes()) {
            (None, root) if root == if is_gexf { &b"gexf"[..] } else { b"graphml" } => Element::Frame,
            (None, _) => return Err(self.fault("the root element is not the one that the format has")),
            (Some(Element::Frame), b"graph") => {
                self.graphs += 1;
                let [graphml, gexf] = self.attributes(start, [b"edgedefault", b"defaultedgetype"])?;
                self.document.is_directed = direction(&[graphml, gexf].concat()).or(is_gexf.then_some(false));
                Element::Frame
            }
            (Some(Element::Frame), b"hyperedge") => {
                return Err(self.fault("a hyperedge is no edge of a graph"));
            }
            (
                Some(Element::Frame | Element::Vertex(_) | Element::Edge(_)),
                b"graph" | b"nodes" | b"edges",
            ) => Element::Frame,
            (Some(Element::Frame), b"node") => self.vertex(start)?,
            (Some(Element::Frame), b"edge") => self.edge(start)?,
            (Some(Element::Frame), b"key") => self.key(start, self.domain(start, b"for")?, b"attr.name")?,
            (Some(Element::Frame), b"attributes") => Element::Declarations(self.domain(start, b"class")?),
            (Some(&Element::Declarations(domain)), b"attribute") => self.key(start, domain, b"title")?,
            (Some(Element::Key(_, name)), b"default") => Element::Value(name.clone()),
            (Some(Element::Vertex(_) | Element::Edge(_)), b"data") => {
                Element::Value(self.key_name(start, b"key")?)
            }
            (Some(Element::Vertex(_) | Element::Edge(_)), b"attvalues") => Element::Values,
            (Some(Element::Values), b"attvalue") => self.attribute_value(start)?,
            (Some(Element::Markup), b"NodeLabel") => Element::Value(b"name".to_vec()),
            (Some(Element::Value(_) | Element::Markup), _) => Element::Markup,
            _ => Element::Ignored,
        };
        if self.graphs > 1 {
            return Err(self.fault("a second graph begins"));
        }
        if matches!(element, Element::Value(_)) {
            self.text.clear();
        }
        self.open.push(element);
        Ok(())
    }

    fn end(&mut self) -> Result<(), Fault> {
        match self.open.pop() {
            Some(Element::Vertex(vertex)) => self.document.add_vertex(self.data, &vertex)?,
            Some(Element::Edge(edge)) => self.document.add_edge(self.data, &edge)?,
            Some(Element::Value(name)) => {
                let raw = std::mem::take(&mut self.text);
                self.offer(&name, self.resolve(&raw)?.as_bytes());
            }
            _ => {}
        }
        Ok(())
    }

    fn finish(self) -> Result<Document, Fault> {
        match (self.open.is_empty(), self.graphs) {
            (false, _) => Err(self.fault("the file is cut off: it ends inside an element")),
            (true, 0) => Err(self.fault("there is no graph element")),
            _ => Ok(self.document),
        }
    }

    fn gather(&mut self, event: &Event<'_>) {
        match event {
            Event::Text(text) => self.text.push_str(text),
            Event::CData(text) => self.text.push_str(&text.replace('&', "&amp;")),
            Event::GeneralRef(name) => self.text.extend(["&", name, ";"]),
            _ => {}
        }
    }

    fn vertex(&self, start: &BytesStart<'_>) -> Result<Element, Fault> {
        let [id, label] = self.attributes(start, [b"id", b"label"])?;
        let mut vertex = Item { position: self.position, first: id, ..self.default_vertex.clone() };
        self.document.offer_to_vertex(&mut vertex, b"label", &label);
        Ok(Element::Vertex(vertex))
    }

    fn edge(&mut self, start: &BytesStart<'_>) -> Result<Element, Fault> {
        let [first, target, weight, graphml, gexf] =
            self.attributes(start, [b"source", b"target", b"weight", b"directed", b"type"])?;
        let is_directed = direction(&graphml).or(direction(&gexf));
        let mut edge =
            Item { position: self.position, first, target, is_directed, ..self.default_edge.clone() };
        if !weight.is_empty() {
            self.document.offer_to_edge(&mut edge, b"weight", &weight);
        }
        Ok(Element::Edge(edge))
    }

    fn domain(&self, start: &BytesStart<'_>, attribute: &[u8]) -> Result<Domain, Fault> {
        Ok(match &self.attributes(start, [attribute])?[0][..] {
            b"node" => Domain::Vertices,
            b"edge" => Domain::Edges,
            b"all" | b"" => Domain::All,
            _ => Domain::Other,
        })
    }

    fn key(&mut self, start: &BytesStart<'_>, domain: Domain, title: &[u8]) -> Result<Element, Fault> {
        let [id, name] = self.attributes(start, [b"id", title])?;
        let name = if name.is_empty() { id.clone() } else { name };
        self.keys.insert((domain, id), name.clone());
        Ok(Element::Key(domain, name))
    }

    /// The name of the attribute that `start` refers to. An undeclared one goes by its id.
    fn key_name(&self, start: &BytesStart<'_>, reference: &[u8]) -> Result<Vec<u8>, Fault> {
        // GEXF 1.0 refers to it by `id`.
        let [id, old_id] = self.attributes(start, [reference, b"id"])?;
        let id = if id.is_empty() { old_id } else { id };
        let owner = self.open.iter().rfind(|element| !matches!(element, Element::Values));
        let domain = if matches!(owner, Some(Element::Edge(_))) { Domain::Edges } else { Domain::Vertices };
        let declared = [domain, Domain::All].iter().find_map(|&domain| self.keys.get(&(domain, id.clone())));
        Ok(declared.cloned().unwrap_or(id))
    }

    fn attribute_value(&mut self, start: &BytesStart<'_>) -> Result<Element, Fault> {
        let name = self.key_name(start, b"for")?;
        let [value, from, to, moment] = self.attributes(start, [b"value", b"start", b"end", b"timestamp"])?;
        let is_weight = matches!(self.open[..], [.., Element::Edge(_), _])
            && self.document.wanted.weight.iter().any(|wanted| wanted.eq_ignore_ascii_case(&name));
        if is_weight && [from, to, moment].iter().any(|time| !time.is_empty()) {
            return Err(self.fault("this weight changes over time; pass weight=False"));
        }
        self.offer(&name, &value);
        Ok(Element::Ignored)
    }

    /// Gives a value to the innermost item, or to the defaults.
    fn offer(&mut self, name: &[u8], value: &[u8]) {
        for element in self.open.iter_mut().rev() {
            match element {
                Element::Vertex(vertex) => return self.document.offer_to_vertex(vertex, name, value),
                Element::Edge(edge) => return self.document.offer_to_edge(edge, name, value),
                Element::Key(domain, _) => {
                    if matches!(domain, Domain::Vertices | Domain::All) {
                        self.document.offer_to_vertex(&mut self.default_vertex, name, value);
                    }
                    if matches!(domain, Domain::Edges | Domain::All) {
                        self.document.offer_to_edge(&mut self.default_edge, name, value);
                    }
                    return;
                }
                _ => {}
            }
        }
    }

    /// The values of the XML attributes with these names; empty where there is none.
    fn attributes<const N: usize>(
        &self,
        start: &BytesStart<'_>,
        names: [&[u8]; N],
    ) -> Result<[Vec<u8>; N], Fault> {
        let mut values = [const { Vec::new() }; N];
        for attribute in start.attributes().with_checks(false) {
            let attribute = attribute.map_err(|cause| self.malformed(&cause))?;
            if let Some(index) = names.iter().position(|&name| name == attribute.key.as_ref().as_bytes()) {
                values[index] = self.resolve(&attribute.value)?.as_bytes().to_vec();
            }
        }
        Ok(values)
    }

    fn resolve<'t>(&self, raw: &'t str) -> Result<Cow<'t, str>, Fault> {
        quick_xml::escape::unescape(raw).map_err(|cause| {
            self.fault(&format!("XML entities are not expanded, and one is needed here ({cause})"))
        })
    }

    fn malformed(&self, cause: &dyn std::fmt::Display) -> Fault {
        self.fault(&format!("the XML is malformed or cut off ({cause})"))
    }

    fn fault(&self, cause: &str) -> Fault {
        syntax(self.data, self.position, cause)
    }
}
