//! Lists of vertices that change in place, a page of consecutive lists to a thread.

use rayon::prelude::*;

use crate::control::Control;
use crate::error::Result;

pub const PAGE: usize = 128;

#[derive(Clone)]
pub struct Rows {
    pub pages: Vec<Page>,
}

/// `PAGE` rows. One that grows moves to the end of `items` and leaves a gap.
#[derive(Clone)]
pub struct Page {
    /// Each row's start in `items` and its length.
    spans: [[u32; 2]; PAGE],
    items: Vec<u32>,
}

impl Rows {
    /// `count` rows, in parallel: `fill(i, items)` appends the `length(i)` items of row `i`.
    pub fn build(
        count: usize,
        control: &Control,
        length: impl Fn(usize) -> usize + Sync,
        fill: impl Fn(usize, &mut Vec<u32>) + Sync,
    ) -> Result<Self> {
        let page = |number: usize| {
            let rows = number * PAGE..count.min((number + 1) * PAGE);
            let mut items = Vec::with_capacity(rows.clone().map(&length).sum());
            let mut spans = [[0; 2]; PAGE];
            for (row, span) in rows.zip(&mut spans).take_while(|_| control.check().is_ok()) {
                let start = items.len();
                fill(row, &mut items);
                *span = [start as u32, (items.len() - start) as u32];
            }
            Page { spans, items }
        };
        let pages = (0..count.div_ceil(PAGE)).into_par_iter().map(page).collect();
        control.check().map(|()| Self { pages })
    }

    #[inline(always)]
    pub fn get(&self, row: u32) -> &[u32] {
        self.pages[row as usize / PAGE].get(row as usize % PAGE)
    }

    /// One value for each of the first `count` rows, in parallel.
    pub fn map<T: Send>(&self, count: usize, value: impl Fn(&[u32]) -> T + Sync) -> Vec<T> {
        (0..count as u32).into_par_iter().map(|row| value(self.get(row))).collect()
    }
}

impl Page {
    #[inline(always)]
    pub fn get(&self, slot: usize) -> &[u32] {
        let [start, length] = self.spans[slot];
        &self.items[start as usize..start as usize + length as usize]
    }

    /// Room for a row of this length in place of the one in `slot`.
    #[inline]
    pub fn replace(&mut self, slot: usize, length: usize) -> &mut [u32] {
        if length > self.spans[slot][1] as usize {
            if self.items.len() + length > self.items.capacity() {
                self.spans[slot] = [0, 0];
                self.close_gaps(length);
            }
            self.spans[slot][0] = self.items.len() as u32;
            self.items.resize(self.items.len() + length, 0);
        }
        self.spans[slot][1] = length as u32;
        &mut self.items[self.spans[slot][0] as usize..][..length]
    }

    /// Moves the rows together, with room for `wanted` more items and then half as much again.
    fn close_gaps(&mut self, wanted: usize) {
        let needed = wanted + self.spans.iter().map(|span| span[1] as usize).sum::<usize>();
        let mut items = Vec::with_capacity((needed + needed / 2).min(u32::MAX as usize));
        for slot in 0..PAGE {
            let start = items.len() as u32;
            items.extend_from_slice(self.get(slot));
            self.spans[slot][0] = start;
        }
        self.items = items;
    }
}
