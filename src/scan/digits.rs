//! Digits to integers, eight bytes at a time.

const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

/// The value of the first `length` of these bytes, which is from 1 to 8, if they are all digits.
#[inline]
pub fn leading_digits(bytes: [u8; 8], length: usize) -> Option<u32> {
    let ones = (u64::from_le_bytes(bytes) ^ (0x30 * EACH_BYTE)) << (64 - 8 * length);
    // A byte above 9 gets its top bit set, or has it already.
    if (ones.wrapping_add(0x76 * EACH_BYTE) | ones) & (0x80 * EACH_BYTE) != 0 {
        return None;
    }
    let hundreds = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let myriads = (hundreds.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    Some((myriads.wrapping_mul(10_000 << 32 | 1) >> 32) as u32)
}

/// The value of `digits`, if they are all digits and it has no more than 64 bits.
#[inline]
pub fn parse_digits(digits: &[u8]) -> Option<u64> {
    let (head, words) = digits.as_rchunks::<8>();
    let first = match digits.first_chunk() {
        Some(&bytes) if !head.is_empty() => leading_digits(bytes, head.len())?,
        _ => head.iter().try_fold(0, |value, &digit| {
            digit.is_ascii_digit().then(|| 10 * value + u32::from(digit - b'0'))
        })?,
    };
    words.iter().try_fold(u64::from(first), |value, &word| {
        value.checked_mul(100_000_000)?.checked_add(leading_digits(word, 8)?.into())
    })
}

/// The mantissa and the exponent of a number such as `12`, or `0.5` if it `may_have_point`, of up to 18 digits.
#[inline]
pub fn simple_decimal(text: &[u8], may_have_point: bool) -> Option<(i64, i32)> {
    let (whole, rest) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let mut fraction = match rest {
        [] => rest,
        [b'.', fraction @ ..] if may_have_point => fraction,
        _ => return None,
    };
    while let [rest @ .., b'0'] = fraction {
        fraction = rest;
    }
    if whole.is_empty() || text.len() > 32 || whole.len() - usize::from(whole == b"0") + fraction.len() > 18 {
        return None;
    }
    let mantissa = parse_digits(whole)? * POWERS[fraction.len()] + parse_digits(fraction)?;
    Some((mantissa as i64, -(fraction.len() as i32)))
}

const POWERS: [u64; 19] = {
    let (mut powers, mut at) = ([1; 19], 1);
    while at < powers.len() {
        powers[at] = 10 * powers[at - 1];
        at += 1;
    }
    powers
};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::Decimals;

    #[test]
    fn digits_are_read_as_the_standard_library_reads_them() {
        let text = b"18446744073709551615000";
        for length in 1..=text.len() {
            for (at, byte) in
                (0..length).flat_map(|at| [b'/', b'0', b'9', b':', 0xB0, 0xFF].map(|byte| (at, byte)))
            {
                let mut digits = text[..length].to_vec();
                digits[at] = byte;
                assert_eq!(parse_digits(&digits), String::from_utf8_lossy(&digits).parse().ok());
            }
        }
    }

    #[test]
    fn simple_decimals_are_those_of_the_general_parser() {
        for text in ["0", "0.00", "120", "1.", "007.250", "0.999999999999999999", "99999999.9999999999"] {
            let (mut simple, mut general) = (Decimals::default(), Decimals::default());
            let (mantissa, exponent) = simple_decimal(text.as_bytes(), true).unwrap();
            simple.push(mantissa, exponent);
            general.push_text(text.as_bytes(), b'.').unwrap();
            assert_eq!(simple.finish(), general.finish());
        }
        for text in ["", ".", "1e0", "1.2.0", "1.5e10", "-1", "9.999999999999999999"] {
            assert_eq!(simple_decimal(text.as_bytes(), true), None);
        }
    }
}
