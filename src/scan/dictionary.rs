//! A hash table that numbers distinct byte strings in order of first appearance.
//!
//! On a large graph nearly every lookup misses the cache. So a name of up to twelve bytes lives in
//! its slot, which makes one miss a lookup, and lookups are made in batches whose slots are
//! touched first, so that the misses overlap.

use std::hash::{BuildHasher, Hasher};

use crate::graph::prefetch;

use foldhash::fast::RandomState;

const INLINE_BYTES: usize = 12;
const BATCH: usize = 128;
/// Marks a key that holds a long name's hash and position. No name holds a zero byte, and none is
/// empty, so an inline key never begins with one.
const LONG: u128 = 1 << 8;

/// The low 96 bits are a key and the high 32 an id. A free slot is zero.
type Slot = u128;
const KEY_MASK: u128 = (1 << 96) - 1;
/// A long name's key: a zero byte, the mark, 39 bits of hash, and from this bit on its position.
const POSITION_SHIFT: u32 = 48;
const HASH_MASK: u128 = (1 << POSITION_SHIFT) - 1;

/// Distinct names, and the id of each name looked up. Names are not empty and hold no zero byte.
#[derive(Default)]
pub struct Dictionary {
    hasher: RandomState,
    /// Open addressing with linear probing; a power of two in length, and at most half full.
    slots: Vec<Slot>,
    /// The distinct names in order, each followed by a zero byte.
    text: Vec<u8>,
    count: usize,
    ids: Vec<u32>,
}

impl Dictionary {
    pub fn extend(&mut self, names: &[&[u8]]) {
        names.chunks(BATCH).for_each(|batch| self.look_up(batch));
    }

    /// The id of each name looked up, the distinct names, each followed by a zero byte, and their number.
    pub fn finish(self) -> (Vec<u32>, Vec<u8>, usize) {
        (self.ids, self.text, self.count)
    }

    #[inline]
    fn key(&self, name: &[u8]) -> u128 {
        if name.len() <= INLINE_BYTES {
            return inline_key(name);
        }
        let mut hasher = self.hasher.build_hasher();
        hasher.write(name);
        (u128::from(hasher.finish()) << 8 | LONG) & HASH_MASK
    }

    fn home(&self, key: u128) -> usize {
        self.hasher.hash_one(key) as usize & (self.slots.len() - 1)
    }

    fn look_up(&mut self, names: &[&[u8]]) {
        while 2 * (self.count + names.len()) > self.slots.len() {
            self.grow();
        }
        let (mut keys, mut homes, mut has_long) = ([0; BATCH], [0; BATCH], false);
        for ((key, home), name) in keys.iter_mut().zip(&mut homes).zip(names) {
            *key = self.key(name);
            *home = self.home(*key);
            has_long |= is_long(*key);
            prefetch(&self.slots, *home);
        }
        let lookups = || keys.iter().zip(&homes).zip(names);
        if has_long {
            for ((&key, &home), name) in lookups() {
                let start = position(self.slots[self.probe(home, |slot| slot & HASH_MASK == key)]);
                prefetch(&self.text, start);
                prefetch(&self.text, start + name.len());
            }
        }
        for ((&key, &home), name) in lookups() {
            let id = if is_long(key) {
                self.look_up_long(key, home, name)
            } else {
                self.look_up_inline(key, home, name)
            };
            self.ids.push(id);
        }
    }

    fn look_up_inline(&mut self, key: u128, home: usize, name: &[u8]) -> u32 {
        let at = self.probe(home, |slot| slot & KEY_MASK == key);
        if self.slots[at] == 0 {
            self.occupy(at, key, name);
        }
        (self.slots[at] >> 96) as u32
    }

    fn look_up_long(&mut self, key: u128, home: usize, name: &[u8]) -> u32 {
        let at = self
            .probe(home, |slot| slot & HASH_MASK == key && opens_with(&self.text[position(slot)..], name));
        if self.slots[at] == 0 {
            self.occupy(at, key | (self.text.len() as u128) << POSITION_SHIFT, name);
        }
        (self.slots[at] >> 96) as u32
    }

    /// The first slot from `at` on that is free or matches.
    #[inline]
    fn probe(&self, mut at: usize, matches: impl Fn(Slot) -> bool) -> usize {
        while self.slots[at] != 0 && !matches(self.slots[at]) {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }

    fn occupy(&mut self, at: usize, key: u128, name: &[u8]) {
        self.slots[at] = key | (self.count as u128) << 96;
        self.text.extend_from_slice(name);
        self.text.push(0);
        self.count += 1;
    }

    fn grow(&mut self) {
        let larger = vec![0; (2 * self.slots.len()).max(16)];
        for slot in std::mem::replace(&mut self.slots, larger) {
            if slot != 0 {
                let key = slot & if is_long(slot) { HASH_MASK } else { KEY_MASK };
                let at = self.probe(self.home(key), |_| false);
                self.slots[at] = slot;
            }
        }
    }
}

/// The bytes of a name of up to sixteen, little-endian, by two loads that may overlap.
#[inline]
pub fn inline_key(name: &[u8]) -> u128 {
    if let (Some(&head), Some(&tail)) = (name.first_chunk(), name.last_chunk()) {
        u128::from(u64::from_le_bytes(head)) | u128::from(u64::from_le_bytes(tail)) << (8 * (name.len() - 8))
    } else if let (Some(&head), Some(&tail)) = (name.first_chunk(), name.last_chunk()) {
        (u64::from(u32::from_le_bytes(head)) | u64::from(u32::from_le_bytes(tail)) << (8 * (name.len() - 4)))
            .into()
    } else {
        name.iter().rev().fold(0, |key, &byte| key << 8 | u128::from(byte))
    }
}

/// Whether the first name in `text` is `name`, which is long. A call to `memcmp` would cost more than the
/// comparison, and read on into a line that is not in the cache.
#[inline]
fn opens_with(text: &[u8], name: &[u8]) -> bool {
    let Some((first, [0, ..])) = text.split_at_checked(name.len()) else { return false };
    let mut words = first.as_chunks::<8>().0.iter().zip(name.as_chunks::<8>().0);
    words.all(|(ours, theirs)| ours == theirs) && first.last_chunk::<8>() == name.last_chunk::<8>()
}

fn is_long(key: u128) -> bool {
    key & 0xFF == 0
}

fn position(slot: Slot) -> usize {
    ((slot & KEY_MASK) >> POSITION_SHIFT) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Hashes agree too seldom for any file to test this.
    #[test]
    fn long_names_differ_by_any_byte_or_by_length() {
        for length in INLINE_BYTES + 1..40 {
            let name = vec![b'a'; length];
            let text = [&name[..], b"\0next\0"].concat();
            assert!(opens_with(&text, &name));
            assert!(!opens_with(&text, &name[1..]) && !opens_with(&text[1..=length], &name));
            for at in 0..length {
                let mut other = name.clone();
                other[at] = b'b';
                assert!(!opens_with(&text, &other));
            }
        }
    }
}
