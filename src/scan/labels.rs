//! A column of labels: integers while every one is written as a plain integer, and text from then on.

use std::io::Write;

use super::FaultKind;
use super::digits::parse_digits;
use super::names::Names;
use crate::control::Control;
use crate::error::Result;
use crate::graph::number_ids;

pub enum Labels {
    /// Ids from 1 to `count`, as a format's header declares them; they are stored from 0.
    Numbered {
        count: u32,
        ids: Vec<u32>,
    },
    Narrow(Vec<u32>),
    Wide(Vec<i64>),
    Text(Box<Names>),
}

/// The distinct labels of a column.
#[derive(Debug, PartialEq, Eq)]
pub enum Distinct {
    /// 1 to the declared count.
    Numbered,
    /// In ascending order.
    Integers(Vec<i64>),
    /// In order of first appearance, each followed by a zero byte. `integers` of them are plain
    /// integers; that may be all, if some are beyond 64 bits.
    Text { joined: Vec<u8>, integers: usize },
}

impl Labels {
    pub fn new(declared_count: Option<u32>) -> Self {
        declared_count.map_or(Self::Narrow(Vec::new()), |count| Self::Numbered { count, ids: Vec::new() })
    }

    /// Adds a label, which is not empty.
    #[inline]
    pub fn push(&mut self, text: &[u8]) -> Result<(), FaultKind> {
        match self {
            Self::Text(names) => names.push(text),
            Self::Numbered { count, ids } => {
                let id = parse_id(text).filter(|id| (1..=*count).contains(id));
                ids.push(id.ok_or(FaultKind::NotAnId)? - 1);
            }
            Self::Narrow(values) => match plain_integer(text).map(u32::try_from) {
                Some(Ok(value)) => values.push(value),
                _ => {
                    *self = Self::Wide(values.iter().map(|&value| value.into()).collect());
                    return self.push(text);
                }
            },
            Self::Wide(values) => match plain_integer(text) {
                Some(value) => values.push(value),
                None => {
                    *self = Self::Text(Box::new(as_names(values)));
                    return self.push(text);
                }
            },
        }
        Ok(())
    }

    /// The distinct labels, and the place among them of each label pushed.
    pub fn finish(self, control: &Control) -> Result<(Distinct, Vec<u32>)> {
        let integers = |(distinct, ids)| (Distinct::Integers(distinct), ids);
        match self {
            Self::Numbered { ids, .. } => Ok((Distinct::Numbered, ids)),
            Self::Narrow(values) => number_ids(values, control).map(integers),
            Self::Wide(values) => number_ids(values, control).map(integers),
            Self::Text(names) => {
                let mut integers = 0;
                let (ids, joined) =
                    names.finish(|name| integers += usize::from(is_plain_integer(name)), control)?;
                Ok((Distinct::Text { joined, integers }, ids))
            }
        }
    }
}

/// A plain integer prints as it was written, so nothing was lost by parsing it.
fn as_names(values: &[i64]) -> Names {
    let (mut names, mut text) = (Names::default(), Vec::new());
    for value in values {
        text.clear();
        write!(text, "{value}").expect("writing to a vector cannot fail");
        names.push(&text);
    }
    names
}

/// Whether `text` is the one way to print some integer: no plus sign, no leading zero, no `-0`.
fn is_plain_integer(text: &[u8]) -> bool {
    match text {
        [b'0'] => true,
        [b'-', b'1'..=b'9', rest @ ..] | [b'1'..=b'9', rest @ ..] => rest.iter().all(u8::is_ascii_digit),
        _ => false,
    }
}

#[inline]
pub(super) fn plain_integer(text: &[u8]) -> Option<i64> {
    match text {
        [b'-', b'1'..=b'9', ..] => 0i64.checked_sub_unsigned(parse_digits(&text[1..])?),
        [b'0'] | [b'1'..=b'9', ..] => parse_digits(text)?.try_into().ok(),
        _ => None,
    }
}

/// An id in a numbered format, where `007` and `+7` are 7.
#[inline]
pub(super) fn parse_id(text: &[u8]) -> Option<u32> {
    parse_digits(text.strip_prefix(b"+").unwrap_or(text))?.try_into().ok()
}
