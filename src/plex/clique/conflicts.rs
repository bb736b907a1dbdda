//! Finds colour classes that cannot all give a vertex to one clique, by unit propagation as in MaxSAT.
//!
//! Suppose that a clique has the vertex v and one of each class. If v has a single neighbour in a class,
//! the clique has that one too, which may leave a single choice in another class, and so on. If a class is
//! left with none, then v and the classes that led there give no more than those classes alone might. So v
//! is *absorbed*, and they are *spent*: no other conflict may count on them.
//!
//! Vertices that miss one another can spend the same classes, since a clique has only one of them.

use super::super::search::{MOST_STEP_WORK, Rows};
use crate::graph::bits::Bits;

pub struct Classes<const WORDS: usize> {
    /// The classes that are not spent. During a propagation, the first are those of `forced`.
    classes: Vec<Bits<WORDS>>,
    /// For each vertex that was forced, the vertices that it was the first to rule out.
    forced: Vec<Bits<WORDS>>,
}

impl<const WORDS: usize> Classes<WORDS> {
    pub fn new(most: usize) -> Self {
        Self { classes: Vec::with_capacity(most), forced: vec![Bits::EMPTY; most] }
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.classes.clear();
    }

    #[inline(always)]
    pub fn push(&mut self, class: Bits<WORDS>) {
        self.classes.push(class);
    }

    /// The vertices of `rest` that could not be absorbed.
    #[inline(always)]
    pub fn absorb(
        &mut self,
        mut rest: Bits<WORDS>,
        neighbours: &Rows<WORDS>,
        work: &mut usize,
    ) -> Bits<WORDS> {
        let mut left = Bits::EMPTY;
        while !rest.is_empty() && *work < MOST_STEP_WORK {
            let (mut open, mut spent) = (rest, Bits::EMPTY);
            while let Some(v) = open.first() {
                open.remove(v);
                rest.remove(v);
                if let Some(reasons) = self.conflict(neighbours.get(v), neighbours, work) {
                    spent |= reasons;
                    open -= neighbours.get(v);
                } else {
                    left.insert(v);
                }
            }
            let mut kept = 0;
            for place in 0..self.classes.len() {
                let class = self.classes[place];
                self.classes[kept] = class;
                kept += usize::from((class & spent).is_empty());
            }
            self.classes.truncate(kept);
        }
        left | rest
    }

    /// The vertices of some classes that cannot each give a clique one of `allowed`.
    #[inline(always)]
    fn conflict(
        &mut self,
        mut allowed: Bits<WORDS>,
        neighbours: &Rows<WORDS>,
        work: &mut usize,
    ) -> Option<Bits<WORDS>> {
        let (classes, mut units) = (&mut self.classes[..], 0);
        loop {
            let before = units;
            *work += (classes.len() - units) * WORDS;
            for place in before..classes.len() {
                let choices = classes[place] & allowed;
                if choices.len() > 1 {
                    continue;
                }
                let Some(only) = choices.first() else {
                    let mut reasons = classes[place];
                    for (&class, &ruled_out) in classes[..units].iter().zip(&self.forced).rev() {
                        reasons |= if (reasons & ruled_out).is_empty() { Bits::EMPTY } else { class };
                    }
                    return Some(reasons);
                };
                self.forced[units] = allowed - neighbours.get(only);
                allowed &= neighbours.get(only);
                classes.swap(units, place);
                units += 1;
            }
            if units == before || *work >= MOST_STEP_WORK {
                return None;
            }
        }
    }
}
