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

/// The fields that begin at `starts`, each ending a byte before the next, if all are plain integers of up to eight
/// digits, as in nearly every large edge list. Only processors with AVX2 are asked: others get `None`.
pub fn consecutive_integers(text: &[u8], starts: &[u32]) -> Option<Vec<u32>> {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return unsafe { four_at_a_time(text, starts) };
    }
    let _ = (text, starts);
    None
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn four_at_a_time(text: &[u8], starts: &[u32]) -> Option<Vec<u32>> {
    use std::arch::x86_64::*;
    let word = |start: u32| text.get(start as usize..)?.first_chunk().map(|&bytes| i64::from_le_bytes(bytes));
    let widened =
        |&[a, b, c, d]: &[u32; 4]| _mm256_cvtepu32_epi64(_mm_set_epi32(d as _, c as _, b as _, a as _));
    let all = |value| _mm256_set1_epi64x(value);
    let ((firsts, _), (nexts, _)) = (starts.as_chunks::<4>(), starts.get(1..)?.as_chunks::<4>());
    let mut values = vec![0; starts.len() - 1];
    let (fours, rest) = values.as_chunks_mut::<4>();
    for ((first, next), values) in firsts.iter().zip(nexts).zip(fours) {
        let words = _mm256_set_epi64x(word(first[3])?, word(first[2])?, word(first[1])?, word(first[0])?);
        let digits = _mm256_xor_si256(words, _mm256_set1_epi8(b'0' as i8));
        // The bytes of the word that are past the field: from 0 to 7, if it has from 8 digits to 1.
        let spare = _mm256_sub_epi64(all(9), _mm256_sub_epi64(widened(next), widened(first)));
        let ones = _mm256_sllv_epi64(digits, _mm256_slli_epi64::<3>(spare));
        let opens_with_zero = _mm256_cmpeq_epi64(_mm256_and_si256(digits, all(0xFF)), all(0));
        let faults = _mm256_or_si256(
            _mm256_or_si256(_mm256_andnot_si256(all(7), spare), _mm256_subs_epu8(ones, _mm256_set1_epi8(9))),
            _mm256_andnot_si256(_mm256_cmpeq_epi64(spare, all(7)), opens_with_zero),
        );
        if _mm256_testz_si256(faults, faults) == 0 {
            return None;
        }
        let hundreds = _mm256_maddubs_epi16(ones, _mm256_set1_epi16(1 << 8 | 10));
        let myriads = _mm256_madd_epi16(hundreds, _mm256_set1_epi32(1 << 16 | 100));
        let whole =
            _mm256_madd_epi16(_mm256_packus_epi32(myriads, myriads), _mm256_set1_epi32(1 << 16 | 10_000));
        let (low, high) = (_mm256_extract_epi64::<0>(whole), _mm256_extract_epi64::<2>(whole));
        *values = [low as u32, (low >> 32) as u32, high as u32, (high >> 32) as u32];
    }
    for (value, field) in rest.iter_mut().rev().zip(starts.windows(2).rev()) {
        *value =
            super::labels::plain_integer(&text[field[0] as usize..field[1] as usize - 1])?.try_into().ok()?;
    }
    Some(values)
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
    fn integers_in_vector_lanes_are_plain_or_left_alone() {
        let read = |fields: &[&str]| {
            let mut starts = vec![0];
            fields.iter().for_each(|field| starts.push(starts[starts.len() - 1] + field.len() as u32 + 1));
            consecutive_integers((fields.join(" ") + "\n        ").as_bytes(), &starts)
        };
        let plain = ["0", "7", "10", "99999999", "12345678", "305", "4096", "90001", "5"];
        let expected = plain.map(|field| field.parse::<u32>().unwrap()).to_vec();
        assert!(read(&plain).is_none_or(|values| values == expected));
        #[cfg(target_arch = "x86_64")]
        assert_eq!(read(&plain).is_some(), is_x86_feature_detected!("avx2"));
        for odd in ["", "00", "07", "1:", "/", "-1", "1\r", "1\u{b0}", "12345678901"] {
            for at in 0..plain.len() {
                let mut fields = plain;
                fields[at] = odd;
                assert_eq!(read(&fields), None, "{fields:?}");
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
