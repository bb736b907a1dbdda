//! Lists of vertices stored end to end, and built in parallel.

use super::scratch::map_with_scratch;
use crate::control::Control;
use crate::error::Result;

/// Lists that one thread fills between two visits to the scheduler.
const CHUNK: usize = 128;

/// A sequence of lists of `u32`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lists {
    /// List `i` is `items[starts[i]..starts[i + 1]]`.
    starts: Vec<usize>,
    items: Vec<u32>,
}

impl Default for Lists {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl Lists {
    /// `count` lists, in parallel: `fill(i, items)` appends list `i` to `items`.
    pub fn build(count: usize, control: &Control, fill: impl Fn(u32, &mut Vec<u32>) + Sync) -> Result<Self> {
        Self::build_with(count, control, || (), |(), index, items| fill(index, items))
    }

    /// As [`Lists::build`], where each thread has a scratch space.
    pub fn build_with<S: Send>(
        count: usize,
        control: &Control,
        scratch: impl Fn() -> S + Sync,
        fill: impl Fn(&mut S, u32, &mut Vec<u32>) + Sync,
    ) -> Result<Self> {
        let chunks = map_with_scratch(count.div_ceil(CHUNK), scratch, |scratch, chunk| {
            let mut lists = Self::default();
            lists.starts.reserve(CHUNK);
            for index in chunk * CHUNK..count.min((chunk + 1) * CHUNK) {
                control.check()?;
                fill(scratch, index as u32, &mut lists.items);
                lists.starts.push(lists.items.len());
            }
            Ok(lists)
        })?;
        let mut all = Self::default();
        all.starts.reserve(count);
        all.items.reserve(chunks.iter().map(Self::num_items).sum());
        for chunk in chunks {
            control.check()?;
            all.append(&chunk);
        }
        Ok(all)
    }

    /// `count` lists from `(list, item)` entries, in the order given. `entries` is read twice.
    pub fn group<I: Iterator<Item = (u32, u32)>>(
        count: usize,
        control: &Control,
        entries: impl Fn() -> I,
    ) -> Result<Self> {
        let mut starts = vec![0; count + 2];
        for_each_checked(entries(), control, |(list, _)| starts[list as usize + 2] += 1)?;
        let mut lists = Self::with_lengths(starts);
        for_each_checked(entries(), control, |(list, item)| lists.place(list, item))?;
        lists.starts.pop();
        Ok(lists)
    }

    /// For each item below `count`, the lists that hold it, ascending.
    pub fn transposed(&self, count: usize, control: &Control) -> Result<Self> {
        let mut starts = vec![0; count + 2];
        for items in self.items.chunks(1 << 16) {
            control.check()?;
            for &item in items {
                starts[item as usize + 2] += 1;
            }
        }
        let mut turned = Self::with_lengths(starts);
        for list in 0..self.len() as u32 {
            control.check()?;
            for &item in self.get(list) {
                turned.place(item, list);
            }
        }
        turned.starts.pop();
        Ok(turned)
    }

    /// Room for lists, where `starts[list + 2]` is the length of `list`.
    ///
    /// While they are filled, `starts[list + 1]` is the next free place of `list`, so it ends as its end.
    fn with_lengths(mut starts: Vec<usize>) -> Self {
        for list in 2..starts.len() {
            starts[list] += starts[list - 1];
        }
        Self { items: vec![0; starts[starts.len() - 1]], starts }
    }

    #[inline]
    fn place(&mut self, list: u32, item: u32) {
        let free = &mut self.starts[list as usize + 1];
        self.items[*free] = item;
        *free += 1;
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn num_items(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub fn get(&self, list: u32) -> &[u32] {
        &self.items[self.starts[list as usize]..self.starts[list as usize + 1]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.starts.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }

    /// Every `(list, item)`, in order.
    pub fn entries(&self) -> impl Iterator<Item = (u32, u32)> {
        self.iter().zip(0..).flat_map(|(items, list)| items.iter().map(move |&item| (list, item)))
    }

    /// Adds a list, sorted.
    pub fn push_sorted(&mut self, items: impl IntoIterator<Item = u32>) {
        let start = self.items.len();
        self.items.extend(items);
        self.items[start..].sort_unstable();
        self.starts.push(self.items.len());
    }

    pub fn append(&mut self, other: &Self) {
        let shift = self.items.len();
        self.starts.extend(other.starts[1..].iter().map(|end| end + shift));
        self.items.extend_from_slice(&other.items);
    }

    /// The starts, with the last list's end after them, and the items.
    pub fn into_parts(self) -> (Vec<usize>, Vec<u32>) {
        (self.starts, self.items)
    }
}

fn for_each_checked<T>(
    mut entries: impl Iterator<Item = T>,
    control: &Control,
    mut visit: impl FnMut(T),
) -> Result<()> {
    let mut seen = 0_u16;
    entries.try_for_each(|entry| {
        visit(entry);
        seen = seen.wrapping_add(1);
        if seen == 0 { control.check() } else { Ok(()) }
    })
}
