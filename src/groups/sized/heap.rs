//! A heap of vertices whose keys change.

const ABSENT: u32 = u32::MAX;

/// The greatest key is on top. Its second part breaks ties.
pub struct Heap {
    entries: Vec<((i64, u32), u32)>,
    place_of: Vec<u32>,
}

impl Heap {
    pub fn new(vertices: usize) -> Self {
        Self { entries: Vec::new(), place_of: vec![ABSENT; vertices] }
    }

    pub fn top(&self) -> Option<u32> {
        self.entries.first().map(|entry| entry.1)
    }

    pub fn clear(&mut self) {
        self.entries.drain(..).for_each(|(_, v)| self.place_of[v as usize] = ABSENT);
    }

    #[inline]
    pub fn set(&mut self, vertex: u32, key: (i64, u32)) {
        let mut place = self.place_of[vertex as usize] as usize;
        if place == ABSENT as usize {
            place = self.entries.len();
            self.entries.push((key, vertex));
        }
        self.settle(place, (key, vertex));
    }

    #[inline]
    pub fn remove(&mut self, vertex: u32) {
        let place = std::mem::replace(&mut self.place_of[vertex as usize], ABSENT) as usize;
        if let Some(last) = self.entries.pop_if(|_| place != ABSENT as usize).filter(|last| last.1 != vertex)
        {
            self.settle(place, last);
        }
    }

    /// Puts `entry` in the hole at `place`, or as far above or below it as its key asks.
    fn settle(&mut self, mut place: usize, entry: ((i64, u32), u32)) {
        loop {
            let (parent, left) = (place.saturating_sub(1) / 2, 2 * place + 1);
            let child = left
                + usize::from(
                    left + 1 < self.entries.len() && self.entries[left + 1].0 > self.entries[left].0,
                );
            let next = if place > 0 && self.entries[parent].0 < entry.0 {
                parent
            } else if self.entries.get(child).is_some_and(|child| child.0 > entry.0) {
                child
            } else {
                break;
            };
            self.entries[place] = self.entries[next];
            self.place_of[self.entries[place].1 as usize] = place as u32;
            place = next;
        }
        self.entries[place] = entry;
        self.place_of[entry.1 as usize] = place as u32;
    }
}
