//! GDF, the format of GUESS and Gephi: a table of vertices under `nodedef>`, then one of edges under `edgedef>`.
//!
//! A heading is a name, a type and perhaps `default VALUE`. Fields stand between commas, in single or double quotes
//! or in none.

use std::borrow::Cow;

use super::document::{Item, check_depth, limit, syntax};
use super::fields::line_end;
use super::{Document, Fault, Missing, Wanted};
use crate::control::Control;

const MAX_COLUMNS: usize = 20_000;
/// A default is copied to every row. No number within the limit on digits is longer.
const MAX_DEFAULT_BYTES: usize = 1100;

type Fields<'a> = Vec<Cow<'a, [u8]>>;

/// A table's headings, and what a row holds where it is empty.
struct Section {
    names: Vec<Vec<u8>>,
    /// The columns of an edge's ends; none for vertices, whose id comes first.
    ends: Option<[usize; 2]>,
    default: Item,
    last_width: usize,
}

pub fn read(data: &[u8], wanted: Wanted, control: &Control) -> Result<Document, Fault> {
    let mut document = Document::new(wanted, Missing::One);
    let mut rows = Rows { data, next: 0, literal_until: 0 };
    let (mut section, mut fields) = (None::<Section>, Vec::new());
    while let Some(position) = rows.next_start() {
        check_depth(data, position, 0, control)?;
        let opens =
            |mark: &[u8]| data[position..].get(..8).is_some_and(|start| start.eq_ignore_ascii_case(mark));
        let is_heading = opens(b"nodedef>") || opens(b"edgedef>");
        if data[position] == b'#' && section.is_none() {
            rows.next = line_end(data, position);
            continue;
        }
        rows.next += if is_heading { 8 } else { 0 };
        rows.split(&mut fields)?;
        match &mut section {
            Some(Section { ends: Some(_), .. }) if opens(b"nodedef>") => {
                return Err(syntax(data, position, "a second graph begins"));
            }
            _ if is_heading => section = Some(Section::new(&fields, opens(b"edgedef>"), &mut document)),
            None => return Err(syntax(data, position, "GDF opens with `nodedef>`")),
            Some(section) if rows.next == data.len() && fields.len() < section.last_width => {
                return Err(syntax(data, position, "the file is cut off: its last line is unfinished"));
            }
            Some(section) => section.take_row(data, position, &fields, &mut document)?,
        }
    }
    match section {
        Some(Section { ends: Some(_), .. }) => Ok(document),
        _ => Err(syntax(data, data.len(), "the file is cut off: there is no `edgedef>`")),
    }
}

impl Section {
    fn new(headings: &Fields<'_>, has_edges: bool, document: &mut Document) -> Self {
        let mut section = Self { names: Vec::new(), ends: None, default: Item::default(), last_width: 0 };
        section.ends = has_edges.then_some([0, 1]);
        for heading in headings {
            let (name, default) = parse_heading(heading);
            if let Some(value) = default.filter(|value| value.len() <= MAX_DEFAULT_BYTES) {
                offer(document, &mut section.default, has_edges, &name, value);
            }
            section.names.push(name);
        }
        let column = |name: &[u8]| section.names.iter().position(|other| other.eq_ignore_ascii_case(name));
        if let (true, Some(first), Some(second)) = (has_edges, column(b"node1"), column(b"node2")) {
            section.ends = Some([first, second]);
        }
        section
    }

    fn take_row(
        &mut self,
        data: &[u8],
        position: usize,
        fields: &Fields<'_>,
        document: &mut Document,
    ) -> Result<(), Fault> {
        self.last_width = fields.len();
        let field = |column: usize| fields.get(column).map(|field| field.to_vec()).unwrap_or_default();
        let [first, target] = self.ends.unwrap_or([0, usize::MAX]);
        let mut item = Item { position, first: field(first), target: field(target), ..self.default.clone() };
        for (column, (name, value)) in self.names.iter().zip(fields).enumerate() {
            if column != first && column != target {
                offer(document, &mut item, self.ends.is_some(), name, value);
            }
        }
        // A comma outside quotes moves the fields after it, which matters only if one of them is used.
        if fields.iter().skip(self.names.len()).any(|field| !field.is_empty()) {
            item.name = Default::default();
            if !item.number.value().is_empty() || (self.ends.is_some() && first.max(target) > 1) {
                let cause = "the row has more fields than there are columns; quote any that holds a comma";
                return Err(syntax(data, position, cause));
            }
        }
        if self.ends.is_some() { document.add_edge(data, &item) } else { document.add_vertex(data, &item) }
    }
}

fn offer(document: &mut Document, item: &mut Item, is_edge: bool, name: &[u8], value: &[u8]) {
    if !is_edge {
        document.offer_to_vertex(item, name, value);
    } else if !name.eq_ignore_ascii_case(b"directed") {
        document.offer_to_edge(item, name, value);
    } else if !value.is_empty() {
        item.is_directed = Some(value.eq_ignore_ascii_case(b"true") || value == b"1");
    }
}

/// The name and the default in `name TYPE default VALUE`. A name may be several words, and may lack a type.
fn parse_heading(heading: &[u8]) -> (Vec<u8>, Option<&[u8]>) {
    const TYPES: [&str; 11] = [
        "varchar", "char", "text", "bool", "boolean", "int", "integer", "tinyint", "bigint", "float",
        "double",
    ];
    let words: Vec<&[u8]> = heading.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).collect();
    let is = |word: &[u8], name: &str| {
        word.split(|&byte| byte == b'(').next().is_some_and(|word| word.eq_ignore_ascii_case(name.as_bytes()))
    };
    let default = (1..words.len()).find(|&at| is(words[at], "default"));
    let mut name = &words[..default.unwrap_or(words.len())];
    if let [rest @ .., last] = name
        && !rest.is_empty()
        && TYPES.iter().any(|kind| is(last, kind))
    {
        name = rest;
    }
    let unquoted = |text: &[u8]| match text {
        [b'"', .., b'"'] | [b'\'', .., b'\''] => 1..text.len() - 1,
        _ => 0..text.len(),
    };
    let name = name.join(&b' ');
    (
        name[unquoted(&name)].to_vec(),
        default.and_then(|at| words.get(at + 1)).map(|word| &word[unquoted(word)]),
    )
}

struct Rows<'a> {
    data: &'a [u8],
    next: usize,
    /// No single quote before this position is closed. Knowing that keeps the work on a line linear.
    literal_until: usize,
}

impl<'a> Rows<'a> {
    /// Moves to the next row that is not blank.
    fn next_start(&mut self) -> Option<usize> {
        self.next += self.data[self.next..].iter().position(|byte| !byte.is_ascii_whitespace())?;
        Some(self.next)
    }

    /// Splits a row, and moves to the end of its line.
    fn split(&mut self, fields: &mut Fields<'a>) -> Result<(), Fault> {
        let data = self.data;
        fields.clear();
        loop {
            let start = past_blanks(data, self.next);
            if let Some(closing) = self.closing_quote(start)? {
                fields.push(unescape(&data[start + 1..closing], data[start]));
                self.next = past_blanks(data, closing + 1);
            } else {
                self.next =
                    memchr::memchr3(b',', b'\n', b'\r', &data[start..]).map_or(data.len(), |at| start + at);
                fields.push(data[start..self.next].trim_ascii_end().into());
            }
            if data.get(self.next) != Some(&b',') {
                return Ok(());
            } else if fields.len() == MAX_COLUMNS {
                return Err(limit(
                    data,
                    start,
                    &format!("there are more than {MAX_COLUMNS} columns, which is the limit"),
                ));
            }
            self.next += 1;
        }
    }

    /// Where the field that opens at `start` is closed, if it is quoted. Single quotes stay on one line, and one
    /// that is not closed is an apostrophe. A field that merely opens with words in double quotes is not quoted.
    fn closing_quote(&mut self, start: usize) -> Result<Option<usize>, Fault> {
        let data = self.data;
        let quote = match data.get(start) {
            Some(b'"') => b'"',
            Some(b'\'') if start >= self.literal_until => b'\'',
            _ => return Ok(None),
        };
        let mut at = start + 1;
        loop {
            at += match data[at..] {
                [b'\\', next, ..] if next == quote || next == b'\\' => 2,
                [this, next, ..] if this == quote && next == quote => 2,
                [this, ..] if this == quote => match data.get(past_blanks(data, at + 1)) {
                    None | Some(b',' | b'\n' | b'\r') => return Ok(Some(at)),
                    _ if quote == b'"' => return Ok(None),
                    _ => 1,
                },
                [] if quote == b'"' => {
                    return Err(syntax(data, start, "the file is cut off: a quote is never closed"));
                }
                [] | [b'\n' | b'\r', ..] if quote == b'\'' => {
                    self.literal_until = at;
                    return Ok(None);
                }
                _ => 1,
            };
        }
    }
}

fn past_blanks(data: &[u8], at: usize) -> usize {
    at + data[at..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
}

/// A quote in the text is doubled, or follows a backslash.
fn unescape(raw: &[u8], quote: u8) -> Cow<'_, [u8]> {
    if !raw.contains(&quote) {
        return raw.into();
    }
    let (mut text, mut at) = (Vec::new(), 0);
    while at < raw.len() {
        at += usize::from((raw[at] == quote || raw[at] == b'\\') && raw.get(at + 1) == Some(&quote));
        text.push(raw[at]);
        at += 1;
    }
    text.into()
}
