//! Bytes to ids and exact numbers.
//!
//! [`Scanner`] reads every format that has a record a line, a chunk at a time. [`gml`], [`xml`],
//! [`dot`] and [`gdf`] read whole documents. The text may be in any encoding that extends ASCII, and holds no zero byte.

mod attributes;
mod boundaries;
mod dictionary;
mod digits;
mod document;
pub mod dot;
mod dot_tokens;
mod fields;
pub mod gdf;
pub mod gml;
mod labels;
mod names;
mod numbers;
mod piece;
mod plain;
mod table;
#[cfg(test)]
mod tests;
pub mod xml;

pub use document::{Document, Wanted};
pub use fields::{Dialect, MAX_FIELDS};
pub use labels::{Distinct, Labels};
pub use names::number_texts;
pub use numbers::{Marks, Missing, NumberColumn, NumberRules};
pub use table::{Column, Cursor, Layout, Scanner, Table};

use crate::exact::NumberFault;

/// Why the text cannot be read. The Python layer words the message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    MissingField,
    ExtraField,
    /// More than [`MAX_FIELDS`].
    TooManyFields,
    OpenQuote,
    NotAnId,
    Negative,
    Number(NumberFault),
    /// The fault's text says what is wrong.
    Syntax,
    /// The fault's text says which limit.
    Limit,
    Interrupted,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub kind: FaultKind,
    pub line: u64,
    /// The position of the field in its row.
    pub field: usize,
    pub text: Vec<u8>,
}

impl Fault {
    fn new(kind: FaultKind, line: u64, field: usize, text: &[u8]) -> Self {
        const SHOWN_BYTES: usize = 200;
        Self { kind, line, field, text: text[..text.len().min(SHOWN_BYTES)].to_vec() }
    }
}
