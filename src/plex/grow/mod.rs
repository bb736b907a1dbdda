//! Grows connected *pieces* on adjacency lists: sets of a given size, in which every vertex has the
//! neighbours that a member of the k-plex needs.
//!
//! A member's *shortfall* is how many neighbours in the piece it still lacks. The search takes or bars a
//! neighbour of the member with the fewest to spare, so it sees only the vertices next to the piece.
//! Several pieces can be grown in turn, and backtracking then runs through all of them.
//!
//! An *anchor* is grown in the same way from all the pinned vertices at once, so it may have several
//! components. If it must not, `bridge` says how far they are from being joined.

mod bridge;

use self::bridge::Bridge;
use super::decide::Question;
use super::order::Core;
use super::pace::{Halt, Meter};
use super::race::Found;
use super::screen::Screen;

pub struct Grower<'a> {
    core: &'a Core,
    degree: u32,
    vertices: Vec<State>,
    /// The members of all pieces, in the order in which they were taken.
    members: Vec<u32>,
    /// The neighbours of each member, from the root of its piece on.
    around: Vec<&'a [u32]>,
    /// The vertices taken or barred, in order. Roots are among them.
    trail: Vec<u32>,
    /// The free neighbours of the members that fall short.
    frontier: Vec<u32>,
    /// How many vertices of the frontier have each gain.
    with_gain: Vec<usize>,
    screen: Option<Screen<'a>>,
    /// Present if an anchor must be connected, and may not be.
    bridge: Option<Bridge>,
}

#[derive(Clone, Copy, Default)]
struct State {
    status: Status,
    /// Neighbours among the members.
    links: u32,
    /// Neighbours among the members that fall short. Zero between steps.
    gain: u32,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Status {
    #[default]
    Free,
    Member,
    /// In no component of the solution. It is next to a member, so it would have to be in that one.
    Barred,
}

/// A piece that is being grown. Its other members come after the root in the order.
#[derive(Clone, Copy)]
pub struct Piece {
    root: u32,
    /// Its members are `members[start..end]`, once it is whole.
    start: usize,
    end: usize,
    /// The length of the trail before the piece, and with the vertices that it started from.
    unrooted: usize,
    rooted: usize,
}

impl<'a> Grower<'a> {
    pub fn new(question: &Question<'a>) -> Self {
        let vertices = vec![State::default(); question.core.len() as usize];
        let (members, around, trail, frontier, with_gain) = Default::default();
        let degree = question.least_degree() as u32;
        let screen = question.rules.screen.then(|| Screen::new(question));
        let core = question.core;
        let bridge = (question.connected && !core.pinned().is_empty()).then(|| Bridge::new(core.len()));
        Self { core, degree, vertices, members, around, trail, frontier, with_gain, screen, bridge }
    }

    pub fn members(&self) -> &[u32] {
        &self.members
    }

    /// Any one piece, with no others beside it.
    pub fn piece(&mut self, root: u32, size: usize, meter: &mut Meter<'_>) -> Found {
        let found = self.first(root, size, meter).map(|piece| piece.map(|_| self.members.clone()));
        self.clear();
        found
    }

    /// Any one anchor. With a `root`, that is its first member.
    pub fn anchor(&mut self, root: Option<u32>, size: usize, meter: &mut Meter<'_>) -> Found {
        let found = self.first_anchor(root, size, meter).map(|piece| piece.map(|_| self.members.clone()));
        self.clear();
        found
    }

    /// Adds the first anchor of this size, if there is one, to a grower that is clear.
    pub fn first_anchor(
        &mut self,
        root: Option<u32>,
        size: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Piece>, Halt> {
        let first = root.unwrap_or(self.core.with_degree(self.degree as usize).start);
        let seeds = root.into_iter().chain(self.core.pinned());
        if first > self.core.pinned().start || seeds.clone().count() > size {
            return Ok(None);
        }
        seeds.for_each(|v| self.take(v, first));
        let piece = Piece { root: first, start: 0, end: size, unrooted: 0, rooted: self.trail.len() };
        Ok(self.complete(piece, meter)?.then_some(piece))
    }

    /// Adds the first piece of this root and size, if there is one.
    pub fn first(&mut self, root: u32, size: usize, meter: &mut Meter<'_>) -> Result<Option<Piece>, Halt> {
        meter.spend(1)?;
        let later = self.core.later(root);
        if self.vertices[root as usize].status != Status::Free || later.len() < self.degree as usize {
            return Ok(None);
        }
        if let Some(screen) = &mut self.screen
            && !screen.admits(root, later.iter().copied(), size, meter)?
        {
            return Ok(None);
        }
        let (start, unrooted) = (self.members.len(), self.trail.len());
        self.take(root, root);
        let piece = Piece { root, start, end: start + size, unrooted, rooted: self.trail.len() };
        for &v in later {
            let is_dropped = self.screen.as_ref().is_some_and(|it| it.neighbours.binary_search(&v).is_err());
            if is_dropped && self.vertices[v as usize].status == Status::Free {
                self.bar(v);
            }
        }
        Ok(self.complete(piece, meter)?.then_some(piece))
    }

    /// Replaces the last piece by the next of its root and size. False, and without it, if there is none.
    pub fn next(&mut self, piece: Piece, meter: &mut Meter<'_>) -> Result<bool, Halt> {
        Ok(self.backtrack(piece) && self.complete(piece, meter)?)
    }

    pub fn clear(&mut self) {
        while !self.trail.is_empty() {
            self.undo();
        }
    }

    fn complete(&mut self, piece: Piece, meter: &mut Meter<'_>) -> Result<bool, Halt> {
        loop {
            let mut work = 4 * (self.members.len() - piece.start);
            if self.members.len() == piece.end {
                if self.members[piece.start..].iter().all(|&v| self.shortfall(v) == 0)
                    && self.step_to_join(piece, &mut work).is_some()
                {
                    return Ok(true);
                }
            } else if let Some(v) = self.choose(piece, &mut work) {
                self.take(v, piece.root);
                meter.spend(work + 2 * self.core.neighbours(v).len())?;
                continue;
            }
            meter.spend(work)?;
            if !self.backtrack(piece) {
                return Ok(false);
            }
        }
    }

    /// Bars the last vertex taken. If the piece started from it, gives up the piece and returns false.
    fn backtrack(&mut self, piece: Piece) -> bool {
        while self.trail.len() > piece.rooted {
            if let Some((v, Status::Member)) = self.undo() {
                self.bar(v);
                return true;
            }
        }
        while self.trail.len() > piece.unrooted {
            self.undo();
        }
        false
    }

    /// The vertex to branch on, or none if the piece cannot be completed.
    fn choose(&mut self, piece: Piece, work: &mut usize) -> Option<u32> {
        let room = piece.end - self.members.len();
        let (mut total, mut most) = (0, 0);
        for &v in &self.members[piece.start..] {
            total += self.shortfall(v);
            most = most.max(self.shortfall(v));
        }
        if most > room {
            return None;
        }
        if total == 0 {
            return self.step_to_join(piece, work)?.or_else(|| self.any_neighbour(piece, room, work));
        }
        self.gather_frontier(piece, room, work);
        let chosen = self.least_gain(total, room).and_then(|least| self.tightest_choice(piece, least));
        let is_cramped = self.frontier.len() < room;
        self.frontier.drain(..).for_each(|v| self.vertices[v as usize].gain = 0);
        let chosen = chosen.filter(|_| !is_cramped || self.any_neighbour(piece, room, work).is_some());
        chosen.filter(|_| self.step_to_join(piece, work).is_some())
    }

    /// None if the piece must be connected and cannot be. Otherwise a vertex to join it by, if it needs one.
    fn step_to_join(&mut self, piece: Piece, work: &mut usize) -> Option<Option<u32>> {
        let Some(bridge) = &mut self.bridge else { return Some(None) };
        bridge.first_step(self.core, &self.vertices, &self.members, piece, work)
    }

    fn gather_frontier(&mut self, piece: Piece, room: usize, work: &mut usize) {
        for (&member, &neighbours) in self.members.iter().zip(&self.around).skip(piece.start) {
            if self.shortfall(member) == 0 {
                continue;
            }
            *work += 4 * neighbours.len() + 16;
            for &v in neighbours {
                let state = &mut self.vertices[v as usize];
                // A newcomer finds `room - 1` more neighbours at most.
                if state.status == Status::Free && state.links as usize + room > self.degree as usize {
                    if state.gain == 0 {
                        self.frontier.push(v);
                    }
                    state.gain += 1;
                }
            }
        }
        self.with_gain.clear();
        self.with_gain.resize(self.members.len() - piece.start + 1, 0);
        self.frontier.iter().for_each(|&v| self.with_gain[self.vertices[v as usize].gain as usize] += 1);
    }

    /// The gains of the `room` newcomers must add up to the `total` shortfall. This is the least gain that
    /// one of them can have, beside the best `room - 1` others; none if even the best `room` fall short.
    fn least_gain(&self, total: usize, room: usize) -> Option<u32> {
        let (mut left, mut gained, mut last) = (room - 1, 0, 0);
        for (gain, &count) in self.with_gain.iter().enumerate().rev() {
            gained += gain * count.min(left);
            if count > left {
                last = gain;
                break;
            }
            left -= count;
        }
        (gained + last >= total).then(|| total.saturating_sub(gained).max(1) as u32)
    }

    /// The best neighbour of the member with the fewest to spare. None if a member has too few.
    fn tightest_choice(&self, piece: Piece, least_gain: u32) -> Option<u32> {
        let mut tightest = (usize::MAX, 0);
        let members = self.members.iter().zip(&self.around).skip(piece.start);
        for (&member, &neighbours) in members.filter(|&(&v, _)| self.shortfall(v) > 0) {
            let (mut options, mut best) = (0usize, (0, 0));
            for &v in neighbours {
                let gain = self.vertices[v as usize].gain;
                options += usize::from(gain >= least_gain);
                best = best.max((gain, v));
            }
            tightest = tightest.min((options.checked_sub(self.shortfall(member))?, best.1));
        }
        Some(tightest.1)
    }

    /// A free neighbour of the piece, if `room` free vertices can be reached from it.
    fn any_neighbour(&mut self, piece: Piece, room: usize, work: &mut usize) -> Option<u32> {
        let members = &self.members[piece.start..];
        let mut visited = 0;
        while visited < members.len()
            || (visited - members.len() < self.frontier.len() && self.frontier.len() < room)
        {
            let from =
                members.get(visited).copied().unwrap_or_else(|| self.frontier[visited - members.len()]);
            let neighbours = self.core.neighbours_from(from, piece.root);
            *work += neighbours.len() + 16;
            for &v in neighbours {
                let state = &mut self.vertices[v as usize];
                if state.status == Status::Free
                    && state.gain == 0
                    && state.links as usize + room > self.degree as usize
                {
                    state.gain = 1;
                    self.frontier.push(v);
                }
            }
            visited += 1;
        }
        let first = self.frontier.first().copied().filter(|_| self.frontier.len() >= room);
        self.frontier.drain(..).for_each(|v| self.vertices[v as usize].gain = 0);
        first
    }

    fn shortfall(&self, v: u32) -> usize {
        self.degree.saturating_sub(self.vertices[v as usize].links) as usize
    }

    fn bar(&mut self, v: u32) {
        self.vertices[v as usize].status = Status::Barred;
        self.trail.push(v);
    }

    fn take(&mut self, v: u32, root: u32) {
        self.vertices[v as usize].status = Status::Member;
        self.members.push(v);
        self.trail.push(v);
        let around = self.core.neighbours_from(v, root);
        around.iter().for_each(|&u| self.vertices[u as usize].links += 1);
        self.around.push(around);
    }

    /// Frees the last vertex of the trail, and returns it with the status that it had.
    fn undo(&mut self) -> Option<(u32, Status)> {
        let v = self.trail.pop()?;
        let status = std::mem::take(&mut self.vertices[v as usize].status);
        if status == Status::Member {
            self.members.pop();
            self.around.pop()?.iter().for_each(|&u| self.vertices[u as usize].links -= 1);
        }
        Some((v, status))
    }
}
