//! Splits one row of a table into fields.
//!
//! A row ends at `\n`, `\r\n` or `\r`. Blanks around a field are not part of it. Quoting follows
//! RFC 4180, with two allowances for real writers: R escapes a quote with a backslash, and a
//! field that merely begins with a quoted word, as in `"Weird Al" Yankovic`, is taken as written.

use std::borrow::Cow;

use super::FaultKind;

/// The most fields in a row: room for a vertex of ten million neighbours.
pub const MAX_FIELDS: usize = 10_000_000;
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

// The roles that a byte can have in a dialect.
const BLANK: u8 = 1;
const MAY_END_FIELD: u8 = 2;
const MAY_OPEN_COMMENT: u8 = 4;

/// How the rows of a table are written.
#[derive(Clone, Debug)]
pub struct Dialect {
    delimiter: Vec<u8>,
    quotes: bool,
    comments: Vec<Vec<u8>>,
    roles: [u8; 256],
}

/// Where a field's text lies, quotes excluded.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub start: usize,
    pub end: usize,
    /// For a quoted field, the byte that makes a quote after it part of the text.
    pub escape: Option<u8>,
}

impl Field {
    /// The field's text, with escapes resolved.
    #[inline]
    pub fn text<'a>(&self, data: &'a [u8]) -> Cow<'a, [u8]> {
        let raw = &data[self.start..self.end];
        match self.escape {
            Some(escape) if raw.contains(&b'"') => Cow::Owned(unescape(raw, escape)),
            _ => Cow::Borrowed(raw),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.start == self.end
    }
}

/// What [`Dialect::split`] found.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// Where the row's text begins, after any blanks.
    pub start: usize,
    /// Where it ends, before the line end.
    pub end: usize,
    /// Where the next row begins.
    pub next: usize,
    /// How many lines it covers: more than one if a quoted field holds a line end.
    pub lines: u64,
    pub is_comment: bool,
}

enum Quoted {
    /// The field, and the position of the delimiter or line end after it.
    Closed(Field, usize),
    /// The opening quote is part of an unquoted field.
    Literal,
    Open,
}

impl Dialect {
    /// An empty `delimiter` stands for any run of blanks, and none holds a line end. With `quotes`, a field
    /// may stand in double quotes. A row that begins with one of `comments` is a comment.
    pub fn new(delimiter: Vec<u8>, quotes: bool, comments: Vec<Vec<u8>>) -> Self {
        let mut roles = [0; 256];
        for blank in [b' ', b'\t', 0x0B, 0x0C] {
            roles[usize::from(blank)] = if delimiter.is_empty() { BLANK | MAY_END_FIELD } else { BLANK };
        }
        for &end in [b'\n', b'\r'].iter().chain(delimiter.first()) {
            roles[usize::from(end)] = MAY_END_FIELD;
        }
        for &mark in comments.iter().filter_map(|mark| mark.first()) {
            roles[usize::from(mark)] |= MAY_OPEN_COMMENT;
        }
        Self { delimiter, quotes, comments, roles }
    }

    pub fn delimiter(&self) -> &[u8] {
        &self.delimiter
    }

    pub fn has_quotes(&self) -> bool {
        self.quotes
    }

    /// Splits the row at `at` into `fields`, without the empty fields at its end.
    ///
    /// Fails with [`FaultKind::OpenQuote`] if a quote is still open at the end of `data`.
    pub fn split(&self, data: &[u8], mut at: usize, fields: &mut Vec<Field>) -> Result<Row, FaultKind> {
        fields.clear();
        // Files joined end to end carry a mark at the start of each part.
        if data[at..].starts_with(BYTE_ORDER_MARK) {
            at += BYTE_ORDER_MARK.len();
        }
        let start = self.skip_blanks(data, at);
        let is_comment = self.is_comment(&data[start..]);
        let mut lines = 1;
        at = if is_comment { line_end(data, start) } else { start };
        while !at_line_end(data, at) {
            if fields.len() == MAX_FIELDS {
                return Err(FaultKind::TooManyFields);
            }
            let quoted =
                if self.quotes && data[at] == b'"' { self.quoted(data, at) } else { Quoted::Literal };
            let (field, after) = match quoted {
                Quoted::Closed(field, after) => {
                    lines += count_line_ends(&data[field.start..field.end]);
                    (field, after)
                }
                Quoted::Literal => self.unquoted(data, at),
                Quoted::Open => return Err(FaultKind::OpenQuote),
            };
            fields.push(field);
            at = after;
            if !at_line_end(data, at) {
                at = self.skip_blanks(data, at + self.delimiter.len());
            }
        }
        while fields.last().is_some_and(Field::is_empty) {
            fields.pop();
        }
        Ok(Row { start, end: at, next: after_line_end(data, at), lines, is_comment })
    }

    /// Whether `row` opens with something that is not its first field.
    #[inline]
    pub fn has_prefix(&self, row: &[u8]) -> bool {
        self.is_comment(row) || row.starts_with(BYTE_ORDER_MARK) || self.skip_blanks(row, 0) > 0
    }

    /// Whether a row that opens with `byte` may have a prefix.
    pub fn may_open_prefix(&self, byte: u8) -> bool {
        self.has_role(byte, MAY_OPEN_COMMENT | BLANK) || byte == BYTE_ORDER_MARK[0]
    }

    #[inline]
    pub fn is_comment(&self, row: &[u8]) -> bool {
        row.first().is_some_and(|&first| self.has_role(first, MAY_OPEN_COMMENT))
            && self.comments.iter().any(|mark| row.starts_with(mark))
    }

    #[inline]
    fn has_role(&self, byte: u8, role: u8) -> bool {
        self.roles[usize::from(byte)] & role != 0
    }

    #[inline]
    fn skip_blanks(&self, data: &[u8], at: usize) -> usize {
        at + data[at..].iter().take_while(|&&byte| self.has_role(byte, BLANK)).count()
    }

    #[inline]
    fn ends_field(&self, data: &[u8], at: usize) -> bool {
        at_line_end(data, at)
            || self.has_role(data[at], MAY_END_FIELD)
                && (self.delimiter.len() <= 1 || data[at..].starts_with(&self.delimiter))
    }

    #[inline]
    fn unquoted(&self, data: &[u8], start: usize) -> (Field, usize) {
        let mut after = start;
        loop {
            after += data[after..].iter().take_while(|&&byte| !self.has_role(byte, MAY_END_FIELD)).count();
            if self.ends_field(data, after) {
                break;
            }
            after += 1;
        }
        let padding = data[start..after].iter().rev().take_while(|&&byte| self.has_role(byte, BLANK));
        (Field { start, end: after - padding.count(), escape: None }, after)
    }

    fn quoted(&self, data: &[u8], opening: usize) -> Quoted {
        match self.quoted_with(b'"', data, opening) {
            closed @ Quoted::Closed(..) => closed,
            failure => match self.quoted_with(b'\\', data, opening) {
                closed @ Quoted::Closed(..) => closed,
                _ => failure,
            },
        }
    }

    fn quoted_with(&self, escape: u8, data: &[u8], opening: usize) -> Quoted {
        let start = opening + 1;
        let may_span_lines = !self.delimiter.is_empty() && escape == b'"';
        let mut at = start;
        while at < data.len() {
            if data[at] == escape && data.get(at + 1) == Some(&b'"') {
                at += 2;
            } else if data[at] == b'"' {
                let padded = !self.delimiter.is_empty();
                let after = if padded { self.skip_blanks(data, at + 1) } else { at + 1 };
                if !self.ends_field(data, after) {
                    return Quoted::Literal;
                }
                return Quoted::Closed(Field { start, end: at, escape: Some(escape) }, after);
            } else if !may_span_lines && at_line_end(data, at) {
                return Quoted::Literal;
            } else {
                at += 1;
            }
        }
        Quoted::Open
    }
}

fn unescape(raw: &[u8], escape: u8) -> Vec<u8> {
    let mut text = Vec::with_capacity(raw.len());
    let mut at = 0;
    while at < raw.len() {
        at += usize::from(raw[at] == escape && raw.get(at + 1) == Some(&b'"'));
        text.push(raw[at]);
        at += 1;
    }
    text
}

#[inline]
fn at_line_end(data: &[u8], at: usize) -> bool {
    matches!(data.get(at), None | Some(b'\n' | b'\r'))
}

/// The position of the first line end from `at` on, or the length of `data`.
pub fn line_end(data: &[u8], at: usize) -> usize {
    memchr::memchr2(b'\n', b'\r', &data[at..]).map_or(data.len(), |offset| at + offset)
}

fn after_line_end(data: &[u8], at: usize) -> usize {
    if data[at..].starts_with(b"\r\n") { at + 2 } else { data.len().min(at + 1) }
}

pub fn count_line_ends(data: &[u8]) -> u64 {
    memchr::memchr2_iter(b'\n', b'\r', data).filter(|&at| !data[at..].starts_with(b"\r\n")).count() as u64
}

/// The part of `data` that holds whole lines, given that more may follow it.
pub fn whole_lines(data: &[u8]) -> &[u8] {
    // A final `\r` may be the first half of `\r\n`.
    let settled = data.strip_suffix(b"\r").unwrap_or(data);
    &data[..memchr::memrchr2(b'\n', b'\r', settled).map_or(0, |at| at + 1)]
}
