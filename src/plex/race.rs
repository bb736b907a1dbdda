//! Shares the roots of one search among threads, and lets an idle thread take over part of a hard root.
//!
//! Every task has a rank: its place in the order in which one thread would have done the work. The set
//! from the first rank wins, and halts only the ranks after it, so the winner does not depend on timing.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

use super::lock;
use super::pace::{Halt, Meter, Pace};

/// A set of the size asked for, or none if there is none.
pub type Found = Result<Option<Vec<u32>>, Halt>;

/// Compared as words are. It starts with the number of roots that were taken before this one.
type Rank = Vec<u32>;

pub struct Verdict {
    pub found: Found,
    /// The roots from this one on were searched to the end, and head no such set.
    pub open_roots: u32,
}

/// Searches `roots` from the last to the first, where subproblems go from small and dense to large.
pub fn race<Scratch>(
    roots: Range<u32>,
    pace: &Pace<'_>,
    scratch: impl Fn() -> Scratch + Sync,
    search: impl Fn(u32, &mut Scratch, &mut Runner<'_, '_>) -> Found + Sync,
) -> Verdict {
    let count = roots.len() as u32;
    let threads = if pace.is_shared() { pace.control.threads() } else { 1 };
    let race = Race { pace, threads, busy: AtomicUsize::new(threads), standings: Standings::new() };
    if pace.is_shared() {
        pace.control.begin("searching", count.into());
    }
    let taken = AtomicU32::new(0);
    let take_roots = |runner: &mut Runner<'_, '_>| {
        let (mut scratch, mut unreported) = (scratch(), 0);
        loop {
            let turn = taken.fetch_add(1, Relaxed);
            if turn >= count.min(race.standings.first_open.load(Relaxed)) {
                break;
            }
            runner.begin(&[turn]);
            let found = search(roots.end - 1 - turn, &mut scratch, runner);
            runner.finish(found);
            unreported += 1;
            if pace.is_shared() && unreported > count / 1024 {
                pace.control.advance(std::mem::take(&mut unreported).into());
            }
        }
    };
    rayon::in_place_scope(|scope| {
        for _ in 1..threads {
            scope.spawn(|scope| race.enter(scope, take_roots));
        }
        race.enter(scope, take_roots);
    });
    let first_open = race.standings.first_open.load(Relaxed);
    let found = match lock(&race.standings.winner).take() {
        Some((_, members)) => Ok(Some(members)),
        None if first_open < count => Err(Halt),
        None => Ok(None),
    };
    Verdict { found, open_roots: roots.end - first_open.min(count) }
}

struct Race<'a> {
    pace: &'a Pace<'a>,
    threads: usize,
    /// The tasks that are running or waiting to.
    busy: AtomicUsize,
    standings: Standings,
}

struct Standings {
    /// The first turn that found a set or was halted.
    first_open: AtomicU32,
    winner: Mutex<Option<(Rank, Vec<u32>)>>,
}

impl Standings {
    fn new() -> Self {
        Self { first_open: AtomicU32::new(u32::MAX), winner: Mutex::new(None) }
    }
}

impl Race<'_> {
    fn enter<'s>(&'s self, scope: &rayon::Scope<'s>, task: impl FnOnce(&mut Runner<'_, 's>)) {
        let mut meter = self.pace.meter();
        meter.rival = Some(Rival { standings: &self.standings, rank: Rank::new() });
        task(&mut Runner { race: self, scope, meter, handed_over: 0 });
        self.busy.fetch_sub(1, Relaxed);
    }
}

/// Tells a task whether one that ranks before it has found a set.
pub struct Rival<'a> {
    standings: &'a Standings,
    rank: Rank,
}

impl Rival<'_> {
    pub fn has_won(&self) -> bool {
        self.standings.first_open.load(Relaxed) != u32::MAX
            && lock(&self.standings.winner).as_ref().is_some_and(|(rank, _)| *rank < self.rank)
    }
}

/// One thread's place in a race.
pub struct Runner<'r, 's> {
    race: &'s Race<'s>,
    scope: &'r rayon::Scope<'s>,
    pub meter: Meter<'s>,
    handed_over: u32,
}

impl Runner<'_, '_> {
    #[inline]
    pub fn sees_idle_thread(&self) -> bool {
        self.race.busy.load(Relaxed) < self.race.threads
    }

    /// Gives another thread `task`, which must be the last of the work that this one has left.
    pub fn hand_over(&mut self, task: impl FnOnce(&mut Runner<'_, '_>) -> Found + Send + 'static) {
        // It comes after what is kept, and before what was handed over earlier.
        self.handed_over += 1;
        let rank = [self.rank(), &[u32::MAX - self.handed_over]].concat();
        let race = self.race;
        race.busy.fetch_add(1, Relaxed);
        self.scope.spawn(move |scope| {
            race.enter(scope, |runner| {
                runner.begin(&rank);
                let found = task(runner);
                runner.finish(found);
            });
        });
    }

    fn rank(&self) -> &[u32] {
        self.meter.rival.as_ref().map_or(&[], |rival| &rival.rank)
    }

    fn begin(&mut self, rank: &[u32]) {
        self.handed_over = 0;
        if let Some(rival) = &mut self.meter.rival {
            rank.clone_into(&mut rival.rank);
        }
    }

    fn finish(&self, found: Found) {
        let (standings, rank) = (&self.race.standings, self.rank());
        if found != Ok(None) {
            standings.first_open.fetch_min(rank[0], Relaxed);
        }
        if let Ok(Some(members)) = found {
            let mut winner = lock(&standings.winner);
            if winner.as_ref().is_none_or(|(other, _)| rank < other.as_slice()) {
                *winner = Some((rank.to_vec(), members));
            }
        }
    }
}
