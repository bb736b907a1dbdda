//! Numbers distinct byte strings in order of first appearance, on several threads.
//!
//! A name always goes to the same one of a few dictionaries, so each can be filled by a thread of its own. The
//! route that each name took then puts their numbers back in one order.

use rayon::prelude::*;

use super::dictionary::{Dictionary, inline_key};
use crate::control::Control;
use crate::error::Result;
use crate::graph::check_count;

const SHARDS: usize = 8;
const WAITING_NAMES: usize = 1 << 11;
/// The rows that one thread routes at a time, and how many such blocks are looked up together.
const BLOCK_ROWS: usize = 1 << 12;
const BLOCKS: usize = 16;

/// Names on their way to the dictionaries. They are not empty and hold no zero byte.
pub struct Routed<'a> {
    route: Vec<u8>,
    names: [Vec<&'a [u8]>; SHARDS],
}

impl<'a> Routed<'a> {
    pub fn with_capacity(count: usize) -> Self {
        Self { route: Vec::with_capacity(count), names: [(); SHARDS].map(|()| Vec::with_capacity(count / 6)) }
    }

    #[inline]
    pub fn push(&mut self, name: &'a [u8]) {
        // Names that agree at both ends and in the middle only lose the threads.
        let sample = match (name.first_chunk(), name[name.len() / 2..].first_chunk(), name.last_chunk()) {
            (Some(&head), middle, Some(&tail)) => [head, middle.copied().unwrap_or_default(), tail]
                .iter()
                .fold(0, |sum: u64, &word| sum.rotate_left(5) ^ u64::from_le_bytes(word)),
            _ => inline_key(name) as u64,
        };
        let shard = ((sample ^ sample >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 61) as usize % SHARDS;
        self.route.push(shard as u8);
        self.names[shard].push(name);
    }
}

/// Distinct names, and the id of each name pushed.
#[derive(Default)]
pub struct Names {
    shards: [Dictionary; SHARDS],
    route: Vec<u8>,
    /// Names that were pushed one at a time and are not yet looked up, and where each ends.
    waiting: (Vec<u8>, Vec<usize>),
}

impl Names {
    #[inline]
    pub fn push(&mut self, name: &[u8]) {
        let (text, ends) = &mut self.waiting;
        text.extend_from_slice(name);
        ends.push(text.len());
        if ends.len() == WAITING_NAMES {
            self.look_up_waiting();
        }
    }

    /// Adds the names of each block in turn. More than one block takes the threads of the current pool.
    pub fn extend(&mut self, blocks: &[Routed<'_>]) {
        self.look_up_waiting();
        blocks.iter().for_each(|block| self.route.extend_from_slice(&block.route));
        let fill = |(shard, dictionary): (usize, &mut Dictionary)| {
            blocks.iter().for_each(|block| dictionary.extend(&block.names[shard]));
        };
        if blocks.len() > 1 {
            self.shards.par_iter_mut().enumerate().with_max_len(1).for_each(fill);
        } else {
            self.shards.iter_mut().enumerate().for_each(fill);
        }
    }

    fn look_up_waiting(&mut self) {
        if !self.waiting.1.is_empty() {
            let (text, ends) = std::mem::take(&mut self.waiting);
            let (mut block, mut start) = (Routed::with_capacity(ends.len()), 0);
            ends.into_iter().for_each(|end| block.push(&text[std::mem::replace(&mut start, end)..end]));
            self.extend(&[block]);
        }
    }

    /// The id of each name pushed, and the distinct names, each followed by a zero byte and shown to `visit`.
    pub fn finish(mut self, mut visit: impl FnMut(&[u8]), control: &Control) -> Result<(Vec<u32>, Vec<u8>)> {
        self.look_up_waiting();
        let shards = self.shards.map(Dictionary::finish);
        // The names are first numbered shard by shard.
        let mut count = 0;
        let firsts = shards.each_ref().map(|&(_, _, size)| {
            count += size;
            (count - size) as u32
        });
        check_count(count, "vertices")?;
        let (mut entries, mut unseen) = (shards.each_ref().map(|(ids, ..)| ids.iter()), firsts);
        // The shard of each distinct name, in order of first appearance.
        let (mut order, mut seen) = (vec![0; count + 1], 0);
        let mut ids = Vec::with_capacity(self.route.len());
        for route in self.route.chunks(BLOCK_ROWS) {
            control.check()?;
            ids.extend(route.iter().map(|&shard| {
                let at = usize::from(shard) % SHARDS;
                let id = firsts[at] + entries[at].next().expect("each routed name was looked up");
                let is_new = id == unseen[at];
                order[seen] = shard;
                seen += usize::from(is_new);
                unseen[at] += u32::from(is_new);
                id
            }));
        }
        let (mut number, mut next) = (vec![0; count], firsts);
        let mut texts = shards.each_ref().map(|(_, text, _)| &text[..]);
        let mut joined = Vec::with_capacity(texts.iter().map(|text| text.len()).sum());
        for (place, at) in order[..count].iter().map(|&shard| usize::from(shard)).enumerate() {
            control.poll(place)?;
            number[next[at] as usize] = place as u32;
            next[at] += 1;
            let length = memchr::memchr(0, texts[at]).expect("a zero byte follows each name");
            visit(&texts[at][..length]);
            joined.extend_from_slice(&texts[at][..=length]);
            texts[at] = &texts[at][length + 1..];
        }
        let renumber = |ids: &mut [u32]| ids.iter_mut().for_each(|id| *id = number[*id as usize]);
        if ids.len() > BLOCKS * BLOCK_ROWS {
            ids.par_chunks_mut(BLOCK_ROWS).for_each(renumber);
        } else {
            renumber(&mut ids);
        }
        Ok((ids, joined))
    }
}

/// Numbers the texts of some columns, row by row, as [`Names::finish`] does.
///
/// A column is `rows` texts with a zero byte between them. Returns `None` if one is not, because some text holds
/// a zero byte, or if a text is empty.
pub fn number_texts(
    columns: &[&[u8]],
    rows: usize,
    control: &Control,
) -> Result<Option<(Vec<u32>, Vec<u8>)>> {
    let starts_in = |column: &&[u8]| {
        let mut starts = Vec::with_capacity(rows + 1);
        starts.push(0);
        starts.extend(memchr::memchr_iter(0, column).map(|at| at + 1).chain([column.len() + 1]));
        (starts.len() == rows + 1 && starts.is_sorted_by(|start, next| start + 1 < *next)).then_some(starts)
    };
    let Some(starts) = columns.par_iter().map(starts_in).collect::<Option<Vec<_>>>() else { return Ok(None) };
    let block = |first: usize| {
        let mut block = Routed::with_capacity(BLOCK_ROWS * columns.len());
        for row in first..rows.min(first + BLOCK_ROWS) {
            columns
                .iter()
                .zip(&starts)
                .for_each(|(column, starts)| block.push(&column[starts[row]..starts[row + 1] - 1]));
        }
        block
    };
    let mut names = Names::default();
    for firsts in Vec::from_iter((0..rows).step_by(BLOCK_ROWS)).chunks(BLOCKS) {
        control.check()?;
        names.extend(&firsts.par_iter().copied().map(block).collect::<Vec<_>>());
    }
    names.finish(|_| (), control).map(Some)
}
