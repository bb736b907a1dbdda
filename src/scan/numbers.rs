//! A column of exact numbers, with what is allowed in it and how its decimals were marked.

use super::digits::simple_decimal;
use super::{Fault, FaultKind};
use crate::error::Result;
use crate::exact::{Decimals, NumberFault, Scaled};

/// What a row without a number means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Missing {
    #[default]
    Refused,
    Zero,
    One,
    /// Allowed only if every row is without.
    AllOrNone,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct NumberRules {
    pub negative: bool,
    pub infinite: bool,
    pub missing: Missing,
    /// The decimal mark; the other mark then groups thousands. Without it either is taken, and
    /// [`Marks`] lets the caller judge.
    pub point: Option<u8>,
    /// Whether `True`, `no` and `NA` may stand for 1, 0 and a gap, as they do in a matrix.
    pub words: bool,
}

// python/tightknit/_tables/evidence.py has the same words.
const YES: [&str; 5] = ["true", "yes", "t", "y", "x"];
const NO: [&str; 4] = ["false", "no", "f", "n"];
const GAPS: [&str; 8] = ["-", ".", "?", "na", "nan", "n/a", "null", "none"];
/// These set thousands apart, and never mark decimals.
const GROUP_MARKS: [char; 5] = [' ', '\'', '\u{a0}', '\u{2019}', '\u{202f}'];

/// The first line on which each way of marking decimals was seen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Marks {
    /// As in `0.5`.
    pub point: Option<u64>,
    /// As in `0,5`.
    pub comma: Option<u64>,
    /// As in `1.234`, which may be a thousand and more. It may be left out once `point` is known.
    pub doubtful_point: Option<u64>,
    /// As in `1,234`.
    pub doubtful_comma: Option<u64>,
}

#[derive(Default)]
pub struct NumberColumn {
    rules: NumberRules,
    /// Empty until a row gives a number; zero where it is infinite.
    values: Decimals,
    len: usize,
    pub first_missing_line: Option<u64>,
    /// The positions of the infinite numbers, and whether each is negative.
    pub infinities: Vec<(usize, bool)>,
    /// The positions of the words that stand for a gap. Each is held as zero.
    pub gaps: Vec<usize>,
    pub marks: Marks,
}

impl NumberColumn {
    pub fn new(rules: NumberRules) -> Self {
        Self { rules, ..Self::default() }
    }

    /// Adds a number, or its absence if `text` is empty.
    #[inline]
    pub fn push(&mut self, text: &[u8], line: u64) -> Result<(), FaultKind> {
        if text.is_empty() {
            return self.push_missing(line);
        }
        if self.values.len() < self.len {
            if self.rules.missing == Missing::AllOrNone {
                return Err(FaultKind::MissingField);
            }
            (0..self.len).for_each(|_| self.push_default());
        }
        match self.push_given(text, line) {
            Err(NumberFault::Infinite) if self.rules.infinite => {
                self.infinities.push((self.len, text[0] == b'-'));
                self.values.push_int(0);
            }
            Err(NumberFault::NotANumber) if self.rules.words && self.push_word(text) => {
                self.len += 1;
                return Ok(());
            }
            Err(NumberFault::NotANumber) => self.push_thousands(text, line).map_err(FaultKind::Number)?,
            outcome => outcome.map_err(FaultKind::Number)?,
        }
        self.len += 1;
        if text[0] == b'-' && !self.rules.negative && !is_zero(text) {
            return Err(FaultKind::Negative);
        }
        Ok(())
    }

    /// An empty column under the same rules, unless rows without a number are waiting for the first one.
    pub(super) fn continuation(&self) -> Option<Self> {
        (self.values.len() == self.len).then(|| Self::new(self.rules))
    }

    /// Adds a [`Self::continuation`] that lacks no number, and whose lines are counted from `first_line`.
    pub(super) fn append(&mut self, other: Self, first_line: u64) {
        let Marks { point, comma, doubtful_point, doubtful_comma } = &mut self.marks;
        for (ours, theirs) in [
            (point, other.marks.point),
            (comma, other.marks.comma),
            (doubtful_point, other.marks.doubtful_point),
            (doubtful_comma, other.marks.doubtful_comma),
        ] {
            *ours = ours.or(theirs.map(|line| first_line + line));
        }
        self.infinities
            .extend(other.infinities.iter().map(|&(at, is_negative)| (self.len + at, is_negative)));
        self.gaps.extend(other.gaps.iter().map(|at| self.len + at));
        self.values.append(other.values);
        self.len += other.len;
    }

    /// The fault for a failed [`Self::push`]. A number that is missing may be missing from an earlier line.
    pub(super) fn fault(&self, kind: FaultKind, line: u64, field: usize, text: &[u8]) -> Fault {
        let first_missing = self.first_missing_line.filter(|_| kind == FaultKind::MissingField);
        Fault::new(kind, first_missing.unwrap_or(line), field, text)
    }

    fn push_missing(&mut self, line: u64) -> Result<(), FaultKind> {
        self.first_missing_line.get_or_insert(line);
        match (self.rules.missing, self.values.is_empty()) {
            (Missing::Refused, _) | (Missing::AllOrNone, false) => return Err(FaultKind::MissingField),
            (Missing::Zero | Missing::One, false) => self.push_default(),
            (_, true) => {}
        }
        self.len += 1;
        Ok(())
    }

    fn push_default(&mut self) {
        self.values.push_int((self.rules.missing == Missing::One).into());
    }

    #[inline]
    fn push_given(&mut self, text: &[u8], line: u64) -> Result<(), NumberFault> {
        // Once a point has been seen to mark decimals, another such number tells nothing new.
        let takes_points = self.rules.point.map_or(self.marks.point.is_some(), |point| point == b'.');
        if let Some((mantissa, exponent)) = simple_decimal(text, takes_points) {
            self.values.push(mantissa, exponent);
            return Ok(());
        }
        let Some(at) = text.iter().position(|&byte| byte == b'.' || byte == b',') else {
            return self.values.push_text(text, b'.');
        };
        if let Some(point) = self.rules.point {
            return self.push_grouped(text, point);
        }
        self.values.push_text(text, text[at])?;
        let first_line = match (text[at], is_grouped(text, text[at])) {
            (b'.', false) => &mut self.marks.point,
            (b'.', true) => &mut self.marks.doubtful_point,
            (_, false) => &mut self.marks.comma,
            (_, true) => &mut self.marks.doubtful_comma,
        };
        first_line.get_or_insert(line);
        Ok(())
    }

    #[cold]
    fn push_word(&mut self, text: &[u8]) -> bool {
        let is_among = |words: &[&str]| words.iter().any(|word| text.eq_ignore_ascii_case(word.as_bytes()));
        if is_among(&GAPS) {
            self.gaps.push(self.len);
        } else if !is_among(&YES) && !is_among(&NO) {
            return false;
        }
        self.values.push_int(is_among(&YES).into());
        true
    }

    /// A number that shows by itself which mark sets thousands apart: `1,200.5`, `1.200.000` or `1 200,5`.
    #[cold]
    fn push_thousands(&mut self, text: &[u8], line: u64) -> Result<(), NumberFault> {
        let text = str::from_utf8(text).map_err(|_| NumberFault::NotANumber)?.replace(GROUP_MARKS, " ");
        let mut runs = text.bytes().filter(|byte| b" .,".contains(byte));
        let group = runs.next().ok_or(NumberFault::NotANumber)?;
        let point = runs.find(|&mark| mark != group);
        let whole = text.split(char::from(point.unwrap_or(0))).next().unwrap_or_default();
        let is_allowed = group == b' ' || self.rules.point.is_none();
        if !is_allowed || !is_grouped(whole.as_bytes(), group) {
            return Err(NumberFault::NotANumber);
        }
        match group {
            b',' => self.marks.point = self.marks.point.or(Some(line)),
            b'.' => self.marks.comma = self.marks.comma.or(Some(line)),
            _ => {}
        }
        let digits = whole.replace(char::from(group), "") + &text[whole.len()..];
        self.push_given(digits.as_bytes(), line)
    }

    fn push_grouped(&mut self, text: &[u8], point: u8) -> Result<(), NumberFault> {
        let group = if point == b'.' { b',' } else { b'.' };
        let (whole, fraction) = text.split_at(memchr::memchr(point, text).unwrap_or(text.len()));
        if !is_grouped(whole, group) {
            return self.values.push_text(text, point);
        }
        let digits = whole.iter().filter(|&&byte| byte != group);
        self.values.push_text(&digits.chain(fraction).copied().collect::<Vec<u8>>(), point)
    }

    /// The numbers, or `None` if they are optional and no row gave one.
    pub fn finish(self) -> Result<Option<Scaled>> {
        let is_absent = self.values.is_empty() && self.rules.missing != Missing::Refused;
        (!is_absent).then(|| self.values.finish()).transpose()
    }
}

/// Whether `text` is an integer whose thousands are set apart by `mark`.
fn is_grouped(text: &[u8], mark: u8) -> bool {
    let unsigned = text.strip_prefix(b"-").unwrap_or(text);
    let is_in_place = |(from_end, byte): (usize, &u8)| {
        if from_end % 4 == 3 { *byte == mark } else { byte.is_ascii_digit() }
    };
    unsigned.len() > 4
        && matches!(unsigned[0], b'1'..=b'9')
        && unsigned.iter().rev().enumerate().all(is_in_place)
}

/// For text that is known to be a number.
fn is_zero(text: &[u8]) -> bool {
    let mut mantissa = text.iter().take_while(|byte| !byte.eq_ignore_ascii_case(&b'e'));
    mantissa.all(|byte| b"-0.,".contains(byte))
}
