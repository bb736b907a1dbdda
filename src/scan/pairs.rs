//! The fast path for the rows that fill nearly every large file: two short labels and perhaps a number.

/// A row such as `12 345` or `ann,bob,0.5`.
#[derive(Debug, PartialEq, Eq)]
pub struct PlainRow<'a, Label> {
    pub pair: [Label; 2],
    /// Empty if there are only two fields.
    pub third: &'a [u8],
    /// The length with the line end.
    pub length: usize,
}

/// How much text is looked at for a row, so that the reads need few checks of bounds.
pub const WINDOW: usize = 192;
const LONGEST_WORD: usize = 72;
const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

/// The row that opens `window`, if it has nothing but plain integers of up to eight digits, one number, one
/// of `separators` between fields, and a line end.
#[inline]
pub fn integer_row(window: &[u8; WINDOW], separators: [u8; 2]) -> Option<PlainRow<'_, u32>> {
    plain_row(window, separators, |text| short_integer(text.first_chunk()?))
}

/// The same for labels of any text without blanks and quotes.
#[inline]
pub fn word_row(window: &[u8; WINDOW], separators: [u8; 2]) -> Option<PlainRow<'_, &[u8]>> {
    plain_row(window, separators, |text| {
        let length = word_length(text.first_chunk()?, separators[0]).filter(|&length| length > 0)?;
        Some((&text[..length], length))
    })
}

#[inline]
fn plain_row<'a, Label>(
    window: &'a [u8; WINDOW],
    separators: [u8; 2],
    label: impl Fn(&'a [u8]) -> Option<(Label, usize)>,
) -> Option<PlainRow<'a, Label>> {
    let (first, middle) = label(window)?;
    let (second, length) = label(&window[middle + 1..])?;
    let (mut end, mut third) = (middle + 1 + length, &[][..]);
    if window[end] == separators[0] || window[end] == separators[1] {
        let rest = &window[end + 1..WINDOW - 2];
        third = &rest[..rest.iter().take_while(|&&byte| is_in_number(byte)).count()];
        end += 1 + third.len();
    }
    end += usize::from(window[end] == b'\r');
    let is_plain =
        (window[middle] == separators[0] || window[middle] == separators[1]) && window[end] == b'\n';
    is_plain.then_some(PlainRow { pair: [first, second], third, length: end + 1 })
}

/// The position of the first `separator` or byte up to `"`, which covers blanks and line ends.
#[inline]
fn word_length(text: &[u8; LONGEST_WORD], separator: u8) -> Option<usize> {
    // A byte below `limit` gets its top bit set. A borrow only spoils bytes after the first of those.
    let below = |bytes: u64, limit: u8| bytes.wrapping_sub(u64::from(limit) * EACH_BYTE) & !bytes;
    text.as_chunks().0.iter().enumerate().find_map(|(index, &bytes)| {
        let bytes = u64::from_le_bytes(bytes);
        let ends = (below(bytes, b'"' + 1) | below(bytes ^ (u64::from(separator) * EACH_BYTE), 1))
            & (0x80 * EACH_BYTE);
        (ends != 0).then(|| 8 * index + ends.trailing_zeros() as usize / 8)
    })
}

#[inline]
pub fn is_in_number(byte: u8) -> bool {
    matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-')
}

/// The value and the number of the leading digits, all eight bytes handled at once.
#[inline]
fn short_integer(bytes: &[u8; 8]) -> Option<(u32, usize)> {
    let digits = u64::from_le_bytes(*bytes) ^ (0x30 * EACH_BYTE);
    // A byte above 9 gets its top bit set. A carry only spoils bytes after the first of those.
    let others = (digits.wrapping_add(0x76 * EACH_BYTE) | digits) & (0x80 * EACH_BYTE);
    let length = others.trailing_zeros() as usize / 8;
    if length == 0 || (length > 1 && bytes[0] == b'0') {
        return None;
    }
    let ones = digits << (64 - 8 * length);
    let hundreds = (ones.wrapping_mul(10) + (ones >> 8)) & 0x00FF_00FF_00FF_00FF;
    let myriads = (hundreds * 100 + (hundreds >> 16)) & 0x0000_FFFF_0000_FFFF;
    Some((myriads.wrapping_mul(10_000).wrapping_add(myriads >> 32) as u32, length))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Option<([u32; 2], String, usize)> {
        let padded = format!("{text:x<WINDOW$}");
        let row = integer_row(padded.as_bytes().first_chunk()?, [b' ', b'\t'])?;
        Some((row.pair, String::from_utf8_lossy(row.third).into(), row.length))
    }

    #[test]
    fn plain_rows_are_taken() {
        assert_eq!(parse("0 99999999\n"), Some(([0, 99_999_999], String::new(), 11)));
        assert_eq!(parse("12345678\t7 2.5e-3\r\n"), Some(([12_345_678, 7], "2.5e-3".into(), 19)));
        assert_eq!(parse("1 2 \n"), Some(([1, 2], String::new(), 5)));
    }

    #[test]
    fn all_else_is_left_to_the_general_path() {
        for text in
            ["007 7\n", "1 02\n", "123456789 1\n", "1 123456789\n", "-1 2\n", "1 2x\n", "1,2\n", "1 2 3 4\n"]
        {
            assert_eq!(parse(text), None, "{text}");
        }
        assert_eq!(parse(&format!("1 2 {}\n", "5".repeat(WINDOW))), None);
    }
}
