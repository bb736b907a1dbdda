//! Dinic's algorithm, from every excess at once.
//!
//! A phase measures distances to the deficits, then blocks every path that runs downhill from an excess.
//! Each excess that is left is then farther from a deficit, so there are at most n phases of O(nm) time.

use num_traits::Signed;

use super::network::Network;
use crate::control::Control;
use crate::error::Result;
use crate::exact::Int;

impl<N: Int> Network<N> {
    /// Moves excess to deficits for at most `phases` phases, and says whether no more can go. Flow is conserved
    /// at every other node.
    pub fn dinic(&mut self, phases: usize, control: &Control) -> Result<bool> {
        self.open_all();
        let mut path = Vec::new();
        for _ in 0..phases {
            self.measure_distances(control)?;
            let mut finished = true;
            for place in 0..self.open.len() {
                let source = self.open[place];
                if self.excess[source as usize].is_positive() {
                    finished = false;
                    self.block_paths(source, &mut path, control)?;
                }
            }
            if finished {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Augments along downhill paths from `source` until it has no excess or no such path.
    fn block_paths(&mut self, source: u32, path: &mut Vec<usize>, control: &Control) -> Result<()> {
        path.clear();
        loop {
            let v = path.last().map_or(source, |&arc| self.arcs[arc].head);
            if self.excess[v as usize].is_negative() {
                control.check()?;
                self.augment(source, v, path);
                if !self.excess[source as usize].is_positive() {
                    return Ok(());
                }
            } else if let Some(arc) = self.next_downhill(v) {
                path.push(arc);
            } else if let Some(dead_end) = path.pop() {
                let tail = self.arcs[self.arcs[dead_end].twin as usize].head;
                self.current[tail as usize] += 1;
            } else {
                return Ok(());
            }
        }
    }

    /// Sends what `path` can carry, and cuts it back to just before its first full arc.
    fn augment(&mut self, source: u32, sink: u32, path: &mut Vec<usize>) {
        let wanted = self.excess[source as usize].clone().min(self.excess[sink as usize].abs());
        let narrowest = path.iter().map(|&arc| &self.arcs[arc].residual).min().map(Int::cast::<N::Total>);
        let moved = narrowest.unwrap_or_default().min(wanted);
        let amount: N = moved.cast();
        path.iter().for_each(|&arc| self.send(arc, &amount));
        self.arcs_scanned += path.len() as u64;
        self.excess[source as usize] -= &moved;
        self.receive(sink, &moved);
        if let Some(full) = path.iter().position(|&arc| !self.arcs[arc].residual.is_positive()) {
            path.truncate(full);
        }
    }
}
