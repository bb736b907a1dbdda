//! The tokens of Graphviz's DOT language.
//!
//! One thing differs from Graphviz, which cuts `2a` and `1e-5` in two with a warning: here each is one id.

use std::borrow::Cow;

use super::Fault;
use super::document::syntax;
use super::fields::line_end;

#[derive(Debug, PartialEq, Eq)]
pub enum Token<'a> {
    /// An id without quotes, which may be a keyword.
    Word(&'a [u8]),
    /// An id in quotes, with its escapes resolved, or in angle brackets.
    Quoted(Cow<'a, [u8]>),
    /// `->` if it is directed, and otherwise `--`.
    Link {
        is_directed: bool,
    },
    Mark(u8),
    End,
}

pub struct Tokens<'a> {
    data: &'a [u8],
    /// The token that is next to be taken, and where it begins.
    pub ahead: Token<'a>,
    pub position: usize,
    next: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(data: &'a [u8]) -> Result<Self, Fault> {
        let mut tokens = Self { data, ahead: Token::End, position: 0, next: 0 };
        tokens.take().map(|_| tokens)
    }

    pub fn take(&mut self) -> Result<Token<'a>, Fault> {
        self.skip_comments()?;
        self.position = self.next;
        let rest = &self.data[self.next..];
        let (token, length) = match rest {
            [] => (Token::End, 0),
            [b'"', ..] => (Token::Quoted(self.joined_strings()?), 0),
            [b'<', ..] => {
                let length = markup_length(rest).ok_or_else(|| self.cut_off("an id in angle brackets"))?;
                (Token::Quoted(rest[1..length - 1].into()), length)
            }
            [b'-', head @ (b'-' | b'>'), ..] => (Token::Link { is_directed: *head == b'>' }, 2),
            &[mark, ..] => match word_length(rest) {
                0 => (Token::Mark(mark), 1),
                length => (Token::Word(&rest[..length]), length),
            },
        };
        self.next += length;
        Ok(std::mem::replace(&mut self.ahead, token))
    }

    /// Takes the next token if it is this mark.
    pub fn takes(&mut self, mark: u8) -> Result<bool, Fault> {
        Ok(self.ahead == Token::Mark(mark) && self.take().map(|_| true)?)
    }

    /// Takes the next token if it is this keyword, in any letter case.
    pub fn takes_keyword(&mut self, keyword: &str) -> Result<bool, Fault> {
        Ok(self.is_at(keyword) && self.take().map(|_| true)?)
    }

    pub fn is_at(&self, keyword: &str) -> bool {
        matches!(self.ahead, Token::Word(word) if word.eq_ignore_ascii_case(keyword.as_bytes()))
    }

    /// Takes the next token if it is an id.
    pub fn id(&mut self) -> Result<Option<Cow<'a, [u8]>>, Fault> {
        let is_keyword =
            ["node", "edge", "graph", "digraph", "subgraph", "strict"].iter().any(|word| self.is_at(word));
        if is_keyword || !matches!(self.ahead, Token::Word(_) | Token::Quoted(_)) {
            return Ok(None);
        }
        Ok(match self.take()? {
            Token::Word(word) => Some(word.into()),
            Token::Quoted(text) => Some(text),
            _ => None,
        })
    }

    /// The fault of a token that stands where `wanted` should.
    pub fn unexpected(&self, wanted: &str) -> Fault {
        let cause = if self.ahead == Token::End {
            format!("the file is cut off: it ends where {wanted} should stand")
        } else {
            let found = String::from_utf8_lossy(&self.data[self.position..self.next.min(self.position + 40)]);
            format!("DOT has {wanted} here, and not '{}'", found.trim_end())
        };
        syntax(self.data, self.position, &cause)
    }

    fn cut_off(&self, what: &str) -> Fault {
        syntax(self.data, self.next, &format!("the file is cut off: {what} is never closed"))
    }

    fn skip_comments(&mut self) -> Result<(), Fault> {
        loop {
            self.next = match &self.data[self.next..] {
                [b'#', ..] | [b'/', b'/', ..] => line_end(self.data, self.next),
                [b'/', b'*', rest @ ..] => {
                    self.next
                        + 4
                        + memchr::memmem::find(rest, b"*/").ok_or_else(|| self.cut_off("a comment"))?
                }
                [byte, ..] if byte.is_ascii_whitespace() => self.next + 1,
                _ => return Ok(()),
            };
        }
    }

    /// Consumes `"a" + "b" + ...`.
    fn joined_strings(&mut self) -> Result<Cow<'a, [u8]>, Fault> {
        let mut text = self.string()?;
        loop {
            self.skip_comments()?;
            if self.data.get(self.next) != Some(&b'+') {
                return Ok(text);
            }
            self.next += 1;
            self.skip_comments()?;
            if self.data.get(self.next) != Some(&b'"') {
                return Err(syntax(self.data, self.next, "a string in quotes should follow the +"));
            }
            text.to_mut().extend_from_slice(&self.string()?);
        }
    }

    /// Consumes one string. A backslash escapes a quote or a line end, and otherwise stays.
    fn string(&mut self) -> Result<Cow<'a, [u8]>, Fault> {
        let (mut text, mut rest) = (Vec::new(), &self.data[self.next + 1..]);
        loop {
            let at = memchr::memchr2(b'"', b'\\', rest).ok_or_else(|| self.cut_off("a string"))?;
            let (plain, special) = rest.split_at(at);
            let (kept, length): (&[u8], usize) = match special {
                [b'"', after @ ..] => {
                    self.next = self.data.len() - after.len();
                    return Ok(if text.is_empty() { plain.into() } else { [&text, plain].concat().into() });
                }
                [_, b'"', ..] => (b"\"", 2),
                [_, b'\\', ..] => (b"\\\\", 2),
                [_, b'\r', b'\n', ..] => (b"", 3),
                [_, b'\n', ..] => (b"", 2),
                _ => (b"\\", 1),
            };
            text.extend(plain.iter().chain(kept));
            rest = &special[length..];
        }
    }
}

/// The length of `<...>`, in which the brackets are balanced.
fn markup_length(text: &[u8]) -> Option<usize> {
    let mut depth = 0usize;
    let closing = memchr::memchr2_iter(b'<', b'>', text).find(|&at| {
        depth = if text[at] == b'<' { depth + 1 } else { depth - 1 };
        depth == 0
    });
    closing.map(|at| at + 1)
}

fn word_length(text: &[u8]) -> usize {
    let run = |from: usize| {
        let is_inside = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | 0x80..);
        from + text[from..].iter().take_while(is_inside).count()
    };
    let sign = usize::from(matches!(text, [b'-', b'0'..=b'9' | b'.', ..]));
    let length = run(sign);
    match (&text[sign..length], &text[length..]) {
        ([b'0'..=b'9' | b'.', .., b'e' | b'E'], [b'-' | b'+', b'0'..=b'9', ..]) => run(length + 1),
        _ => length,
    }
}
