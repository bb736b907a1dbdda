//! GML: nested lists of keys and values, of which `graph [ node [ .. ] edge [ .. ] ]` is read.
//!
//! Character references in strings, such as `&#233;`, are left for the caller to resolve.

use super::document::{Item, check_depth, syntax};
use super::fields::line_end;
use super::{Document, Fault, Missing, Wanted};
use crate::control::Control;

#[derive(Clone, Copy, PartialEq, Eq)]
enum List {
    Graph,
    Node,
    Edge,
    Other,
}

enum Token<'a> {
    Open,
    Close,
    Word(&'a [u8]),
    Quoted(&'a [u8]),
    End,
}

pub fn read(data: &[u8], wanted: Wanted, control: &Control) -> Result<Document, Fault> {
    let mut document = Document::new(wanted, Missing::AllOrNone);
    document.is_directed = Some(false);
    let mut tokens = Tokens { data, start: 0, next: 0 };
    let (mut open, mut item, mut has_graph) = (Vec::new(), Item::default(), false);
    loop {
        let token = tokens.next()?;
        let position = tokens.start;
        check_depth(data, position, open.len(), control)?;
        let key = match token {
            Token::Word(key) if key[0].is_ascii_alphabetic() || key[0] == b'_' => key,
            Token::Close => {
                match open.pop().ok_or_else(|| syntax(data, position, "this ] closes no list"))? {
                    List::Node => document.add_vertex(data, &item)?,
                    List::Edge => document.add_edge(data, &item)?,
                    List::Graph | List::Other => {}
                }
                continue;
            }
            Token::End if !open.is_empty() => {
                return Err(syntax(data, position, "the file is cut off: it ends inside a list"));
            }
            Token::End if has_graph => return Ok(document),
            Token::End => return Err(syntax(data, position, "there is no `graph [`, so this is not GML")),
            _ => return Err(syntax(data, position, "a GML key should stand here")),
        };
        match tokens.next()? {
            Token::Open => {
                let list = list_under(key, open.last().copied());
                match list {
                    List::Graph if has_graph => return Err(syntax(data, position, "a second graph begins")),
                    List::Graph => has_graph = true,
                    List::Node | List::Edge => item = Item { position, ..Item::default() },
                    List::Other => {}
                }
                open.push(list);
            }
            Token::Word(value) | Token::Quoted(value) => match open.last() {
                Some(List::Graph) if key.eq_ignore_ascii_case(b"directed") => {
                    document.is_directed = Some(value != b"0");
                }
                Some(List::Node) if key.eq_ignore_ascii_case(b"id") => item.first = value.to_vec(),
                Some(List::Node) => document.offer_to_vertex(&mut item, key, value),
                Some(List::Edge) if key.eq_ignore_ascii_case(b"source") => item.first = value.to_vec(),
                Some(List::Edge) if key.eq_ignore_ascii_case(b"target") => item.target = value.to_vec(),
                Some(List::Edge) => document.offer_to_edge(&mut item, key, value),
                _ => {}
            },
            Token::Close => return Err(syntax(data, position, "a key has no value")),
            Token::End => return Err(syntax(data, position, "the file is cut off: a key has no value")),
        }
    }
}

fn list_under(key: &[u8], parent: Option<List>) -> List {
    match parent {
        None if key.eq_ignore_ascii_case(b"graph") => List::Graph,
        Some(List::Graph) if key.eq_ignore_ascii_case(b"node") => List::Node,
        Some(List::Graph) if key.eq_ignore_ascii_case(b"edge") => List::Edge,
        _ => List::Other,
    }
}

struct Tokens<'a> {
    data: &'a [u8],
    /// Where the last token began.
    start: usize,
    next: usize,
}

impl<'a> Tokens<'a> {
    fn next(&mut self) -> Result<Token<'a>, Fault> {
        let data = self.data;
        loop {
            match data.get(self.next) {
                Some(b'#') => self.next = line_end(data, self.next),
                Some(byte) if byte.is_ascii_whitespace() => self.next += 1,
                _ => break,
            }
        }
        self.start = self.next;
        let rest = &data[self.start..];
        let (token, length) = match rest.first() {
            None => (Token::End, 0),
            Some(b'[') => (Token::Open, 1),
            Some(b']') => (Token::Close, 1),
            Some(b'"') => {
                let cut_off = || syntax(data, self.start, "the file is cut off: a string is never closed");
                let closing = closing_quote(rest).ok_or_else(cut_off)?;
                (Token::Quoted(&rest[1..closing]), closing + 1)
            }
            Some(_) => {
                let is_inside = |byte: &&u8| !byte.is_ascii_whitespace() && !b"[]\"".contains(byte);
                let length = rest.iter().take_while(is_inside).count();
                (Token::Word(&rest[..length]), length)
            }
        };
        self.next += length;
        Ok(token)
    }
}

/// GML has no backslash escapes, but some writers use them. So `\"` ends a string only at the end of a line.
fn closing_quote(string: &[u8]) -> Option<usize> {
    let ends_line = |at: usize| matches!(string.get(at + 1), None | Some(b'\r' | b'\n'));
    memchr::memchr_iter(b'"', string).skip(1).find(|&at| string[at - 1] != b'\\' || ends_line(at))
}
