//! Whether the components of a growing set can still be joined with the vertices that it has room for.

use std::collections::VecDeque;

use super::super::order::Core;
use super::{Piece, State, Status};

pub struct Bridge {
    /// For each vertex that was reached, one more than the first free vertex on the way to it, or `INSIDE`.
    /// Zero between uses.
    first_steps: Vec<u32>,
    reached: Vec<u32>,
    /// Vertices with the number of free ones on the way to them, rising.
    queue: VecDeque<(u32, usize)>,
}

/// The vertex is in the component from which the search started.
const INSIDE: u32 = u32::MAX;

impl Bridge {
    pub fn new(num_vertices: u32) -> Self {
        Self { first_steps: vec![0; num_vertices as usize], reached: Vec::new(), queue: VecDeque::new() }
    }

    /// None if a member is too far from the first. Otherwise the first step of a shortest way from the first
    /// member's component to another, if there is another.
    pub(super) fn first_step(
        &mut self,
        core: &Core,
        vertices: &[State],
        members: &[u32],
        piece: Piece,
        work: &mut usize,
    ) -> Option<Option<u32>> {
        let room = piece.end - members.len();
        let (mut unreached, mut step) = (members.len() - 1, None);
        self.first_steps[members[0] as usize] = INSIDE;
        self.reached.push(members[0]);
        self.queue.push_back((members[0], 0));
        while unreached > 0
            && let Some((from, distance)) = self.queue.pop_front()
        {
            // The last step must end at a member, which only a vertex with links can do.
            if distance == room && vertices[from as usize].links == 0 {
                continue;
            }
            let (neighbours, way) = (core.neighbours_from(from, piece.root), self.first_steps[from as usize]);
            *work += 8 + 2 * neighbours.len();
            for &v in neighbours {
                match vertices[v as usize].status {
                    _ if self.first_steps[v as usize] != 0 => continue,
                    Status::Member => {
                        unreached -= 1;
                        step = step.or((way != INSIDE).then(|| way - 1));
                        self.first_steps[v as usize] = way;
                        self.queue.push_front((v, distance));
                    }
                    Status::Free if distance < room => {
                        self.first_steps[v as usize] = if way == INSIDE { v + 1 } else { way };
                        self.queue.push_back((v, distance + 1));
                    }
                    _ => continue,
                }
                self.reached.push(v);
            }
        }
        self.queue.clear();
        self.reached.drain(..).for_each(|v| self.first_steps[v as usize] = 0);
        (unreached == 0).then_some(step)
    }
}
