//! Finds a value in a printed Python dictionary, as networkx writes one after each edge.

use super::FaultKind;

/// The text of the value under `key`, in any letter case, or nothing if there is no such key.
pub fn find<'a>(dictionary: &'a [u8], key: &[u8]) -> Result<&'a [u8], FaultKind> {
    let [b'{', inner @ ..] = dictionary else {
        return if dictionary.is_empty() { Ok(&[]) } else { Err(FaultKind::Syntax) };
    };
    let mut rest = inner;
    loop {
        let (entry, after) = rest.split_at(entry_length(rest).ok_or(FaultKind::Syntax)?);
        if let Some(value) = value_under(entry.trim_ascii(), key) {
            return Ok(bare(value));
        }
        if after[0] != b',' {
            return Ok(&[]);
        }
        rest = &after[1..];
    }
}

/// The length up to the comma or closing brace that is outside every string and bracket.
fn entry_length(text: &[u8]) -> Option<usize> {
    let (mut depth, mut quote, mut is_escaped) = (0usize, None, false);
    text.iter().position(|&byte| {
        match (quote, byte) {
            _ if is_escaped => is_escaped = false,
            (Some(_), b'\\') => is_escaped = true,
            (Some(opening), _) if byte == opening => quote = None,
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b',' | b'}') if depth == 0 => return true,
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        false
    })
}

fn value_under<'a>(entry: &'a [u8], key: &[u8]) -> Option<&'a [u8]> {
    let (quote, rest) = entry.split_first()?;
    let (name, rest) = rest.split_at_checked(key.len())?;
    let value = rest.strip_prefix(&[*quote])?.trim_ascii_start().strip_prefix(b":")?;
    name.eq_ignore_ascii_case(key).then_some(value.trim_ascii())
}

/// The number inside `np.float64(0.5)`, `Decimal('0.5')` or `'0.5'`.
pub fn bare(value: &[u8]) -> &[u8] {
    let is_wrapped = [&b"np."[..], b"Decimal("].iter().any(|call| value.starts_with(call));
    let argument = match (memchr::memchr(b'(', value), value.strip_suffix(b")")) {
        (Some(opening), Some(call)) if is_wrapped => &call[opening + 1..],
        _ => value,
    };
    match argument {
        [b'\'', inner @ .., b'\''] | [b'"', inner @ .., b'"'] if !inner.is_empty() => inner,
        _ => argument,
    }
}
