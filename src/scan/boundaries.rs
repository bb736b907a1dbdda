//! Finds where fields begin, 64 bytes at a time, with a bit for each byte.
//!
//! The quotes are handled as in Langdale and Lemire, "Parsing Gigabytes of JSON per Second".

/// Lists the position after each separator and `\n` that is outside quotes, following a 0 for the first field.
///
/// It stops at anything that only [`super::Dialect::split`] can judge: a quote that is not at the edge of a
/// field, a line end inside quotes, a lone `\r`, or a rare blank. `text` begins with a row.
pub fn field_starts(text: &[u8], separators: [u8; 2], has_quotes: bool, starts: &mut Vec<u32>) {
    let text = &text[..memchr::memchr2(0x0B, 0x0C, text).unwrap_or(text.len())];
    let has_quotes = has_quotes && memchr::memchr(b'"', text).is_some();
    let has_returns = memchr::memchr(b'\r', text).is_some();
    let (blocks, rest) = text.as_chunks::<64>();
    let mut last = [0; 64];
    last[..rest.len()].copy_from_slice(rest);
    starts.clear();
    starts.push(0);
    // What the last byte of the block before was, in the lowest bit; `was_inside` fills all bits.
    let (mut was_boundary, mut was_closing, mut was_return, mut was_inside) = (1, 0, 0, 0);
    for (block, base) in blocks.iter().chain([&last]).zip((1..).step_by(64)) {
        let mut boundaries = equal_to(block, [separators[0], separators[1], b'\n']);
        let mut odd = 0;
        if has_returns || has_quotes {
            let (feeds, returns) = (equal_to(block, [b'\n']), equal_to(block, [b'\r']));
            odd = following(returns, &mut was_return) & !feeds;
            if has_quotes {
                let quotes = equal_to(block, [b'"']);
                let inside =
                    [1, 2, 4, 8, 16, 32].iter().fold(quotes, |bits, by| bits ^ bits << by) ^ was_inside;
                was_inside = (inside as i64 >> 63) as u64;
                boundaries &= !inside;
                odd |= inside & (feeds | quotes & !following(boundaries, &mut was_boundary));
                odd |= following(quotes & !inside, &mut was_closing) & !(boundaries | returns);
            }
        }
        push_positions(boundaries & odd.wrapping_sub(1) & !odd, base, starts);
        if odd != 0 {
            return;
        }
    }
}

/// The bytes that follow those of `bits`.
#[inline]
fn following(bits: u64, carry: &mut u64) -> u64 {
    bits << 1 | std::mem::replace(carry, bits >> 63)
}

/// Writes more positions than there are and takes the rest back, which spares a branch that cannot be foreseen.
#[inline]
fn push_positions(mut bits: u64, base: u32, starts: &mut Vec<u32>) {
    let length = starts.len() + bits.count_ones() as usize;
    while bits != 0 {
        starts.extend([(); 12].map(|()| {
            let position = base + bits.trailing_zeros();
            bits &= bits.wrapping_sub(1);
            position
        }));
    }
    starts.truncate(length);
}

/// A bit for each byte of `block` that is one of `bytes`.
#[cfg(target_arch = "x86_64")]
#[inline]
fn equal_to<const N: usize>(block: &[u8; 64], bytes: [u8; N]) -> u64 {
    use std::arch::x86_64::*;
    block.as_chunks::<16>().0.iter().enumerate().fold(0, |bits, (index, lane)| {
        // SAFETY: every x86-64 processor has SSE2, and the load is of the 16 bytes of `lane`, unaligned.
        let found = unsafe {
            let lane = _mm_loadu_si128(lane.as_ptr().cast());
            let equal = bytes.iter().map(|&byte| _mm_cmpeq_epi8(lane, _mm_set1_epi8(byte as i8)));
            _mm_movemask_epi8(equal.fold(_mm_setzero_si128(), |any, one| _mm_or_si128(any, one)))
        };
        bits | (found as u64) << (16 * index)
    })
}

#[cfg(not(target_arch = "x86_64"))]
use equal_to_in_words as equal_to;

#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline]
fn equal_to_in_words<const N: usize>(block: &[u8; 64], bytes: [u8; N]) -> u64 {
    let flags = block.map(|byte| bytes.iter().fold(0, |any, &one| any | u8::from(byte == one)));
    // The product gathers the lowest bit of each byte in the top byte.
    let gathered = |&word| u64::from_le_bytes(word).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks::<8>().0.iter().rev().fold(0, |bits, word| bits << 8 | gathered(word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_portable_masks_are_the_same() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..100 {
            let block = std::array::from_fn(|_| random.u8(..4) * 85);
            let expected = (0..64).filter(|&at| matches!(block[at], 85 | 255)).map(|at| 1 << at).sum::<u64>();
            assert_eq!([equal_to(&block, [85, 255]), equal_to_in_words(&block, [85, 255])], [expected; 2]);
        }
    }
}
