//! Closes the gap between the best set and the bound, by asking for one size after another.

use std::sync::Mutex;
use std::time::Instant;

use super::clique::plateau::Plateau;
use super::colouring::{Colouring, greedy_bound};
use super::decide::{Question, Rules};
use super::forecast::Forecast;
use super::improve::Improver;
use super::lock;
use super::order::{Core, Peeling};
use super::pace::{Halt, Pace};
use super::standing::{Standing, Wanted};
use super::thin::Part;
use crate::control::Control;

/// The work that swapping may do without a gain, for each edge of the core, and the most in all.
const SWAP_WORK_PER_EDGE: u64 = 30;
const MOST_SWAP_WORK: u64 = 1_000_000;
/// The work that a good colouring may take, for each edge of the core, and the most in all.
const COLOUR_WORK_PER_EDGE: u64 = 200;
const MOST_COLOUR_WORK: u64 = 1 << 26;
/// The passes without a gain after which a colouring counts as good.
const COLOUR_PATIENCE: usize = 100;
/// Each kind of work beside the main search is given this fraction of the work that the search has done.
const ASIDE_SHARE: u64 = 32;

/// The same for swapping, where a colouring shows that a set a little larger would end the search.
const TIGHT_SWAP_SHARE: u64 = 4;

/// Searches `part`, and gives up after about `budget` work.
pub fn close_gap(part: Part<'_>, standing: &mut Standing<'_>, rules: Rules, budget: u64) -> Result<(), Halt> {
    let Some(core) = core_of(part, standing, rules)? else { return Ok(()) };
    let solver = Solver::new(&core, standing, rules);
    if budget < u64::MAX || !rules.whole_colouring {
        return solver.run(budget);
    }
    // A good colouring is put off until the search has cost about as much, or has run out of time.
    let work = (COLOUR_WORK_PER_EDGE * core.num_edges() as u64).min(MOST_COLOUR_WORK);
    if solver.run(if core.is_dense() { (work / 4).min(rules.work_before_aside) } else { u64::MAX }).is_ok() {
        return Ok(());
    }
    let Some(order) = solver.colour_well(work) else { return solver.run(u64::MAX) };
    let core = core.reordered(&order, 0, &mut Pace::alone(solver.control, u64::MAX).meter())?;
    let rules = Rules { work_before_aside: rules.work_before_aside / 16, ..rules };
    Solver { swap_share: TIGHT_SWAP_SHARE, ..Solver::new(&core, standing, rules) }.run(u64::MAX)
}

/// The vertices that a better set can have, in order, unless first sets and bounds leave no gap.
fn core_of(part: Part<'_>, standing: &mut Standing<'_>, rules: Rules) -> Result<Option<Core>, Halt> {
    let Wanted { k, include, .. } = standing.wanted;
    let pace = Pace::past_deadline(standing.control);
    let meter = &mut pace.meter();
    if rules.first_solution && include.is_empty() {
        standing.offer(Peeling::new(part.hubs(meter)?, meter)?.last_plex(k));
    }
    let peeling = Peeling::new(part.thinned(standing.least_degree(), meter)?, meter)?;
    if rules.first_solution {
        standing.offer(peeling.last_plex(k));
    }
    standing.limit(peeling.bound(k, include));
    if !standing.is_open() {
        return Ok(None);
    }
    let mut core = peeling.into_core(standing.least_degree(), meter)?;
    if k > 1 && !include.is_empty() {
        let is_pinned = |&v: &u32| include.binary_search(&core.original(v)).is_ok();
        let (pinned, others): (Vec<u32>, Vec<u32>) = (0..core.len()).partition(is_pinned);
        core = core.reordered(&[others, pinned].concat(), include.len() as u32, meter)?;
    }
    if rules.whole_colouring {
        standing.limit(greedy_bound(&core, k, standing.gap().1, meter)?);
    }
    Ok(standing.is_open().then_some(core))
}

struct Solver<'a, 's> {
    core: &'a Core,
    wanted: Wanted<'s>,
    rules: Rules,
    control: &'s Control,
    standing: Mutex<&'a mut Standing<'s>>,
    improver: Mutex<Improver<'a>>,
    /// Takes the place of `improver` for a clique in a dense core. It is made when it is first needed.
    plateau: Mutex<Option<Plateau>>,
    swap_share: u64,
    colouring: Mutex<Colouring<'a>>,
    forecast: Mutex<Forecast>,
}

impl<'a, 's> Solver<'a, 's> {
    fn new(core: &'a Core, standing: &'a mut Standing<'s>, rules: Rules) -> Self {
        let (wanted, control) = (standing.wanted, standing.control);
        let improver = Mutex::new(Improver::new(core, wanted.k));
        let colouring = Mutex::new(Colouring::new(core, wanted.k));
        let (standing, (plateau, forecast)) = (Mutex::new(standing), Default::default());
        Self {
            core,
            wanted,
            rules,
            control,
            standing,
            improver,
            plateau,
            swap_share: ASIDE_SHARE,
            colouring,
            forecast,
        }
    }

    fn run(&self, mut budget: u64) -> Result<(), Halt> {
        let k = self.wanted.k;
        // The roots from `open_roots` on head no k-plex of `closed_size` vertices or more.
        let (mut open_roots, mut closed_size) = (self.core.len(), 0);
        let mut swap_work = (SWAP_WORK_PER_EDGE * self.core.num_edges() as u64).min(MOST_SWAP_WORK);
        while self.is_open() {
            Pace::alone(self.control, u64::MAX).check()?;
            self.improve(swap_work);
            let (best, bound) = self.gap();
            if best == bound {
                break;
            }
            // From 2k - 1 up the search is far quicker, and its answer may make the smaller sizes moot.
            let least = if bound >= 2 * k - 1 { (best + 1).max(2 * k - 1) } else { best + 1 };
            let target = lock(&self.forecast).target(least, bound);
            if target < closed_size {
                open_roots = self.core.len();
            }
            let started = Instant::now();
            let aside = |spent| self.work_aside(target, spent, started);
            let pace = Pace::shared(self.control, budget, self.rules.work_before_aside, &aside);
            let verdict = self.question(target).decide(open_roots, &pace);
            (open_roots, closed_size) = (verdict.open_roots, target);
            match verdict.found {
                Ok(Some(members)) => self.offer(&members),
                Ok(None) => self.refute(target, &pace),
                Err(Halt) if pace.spent() > budget => return Err(Halt),
                Err(Halt) => {}
            }
            if budget < u64::MAX {
                budget = budget.saturating_sub(pace.spent());
            }
            if target > least {
                swap_work = pace.spent() / ASIDE_SHARE;
            }
        }
        Ok(())
    }

    /// Narrows the gap from both ends while a long search goes on. True if that search should end.
    fn work_aside(&self, target: usize, spent: u64, started: Instant) -> bool {
        let work = spent / ASIDE_SHARE;
        self.improve(spent / self.swap_share);
        if self.rules.whole_colouring && self.wanted.k == 1 {
            self.recolour(work / 4);
        }
        let mut work_left = work;
        let mut stride = 1;
        loop {
            let (best, bound) = self.gap();
            let probe = (bound + 1).saturating_sub(stride).max(target + 1);
            if best >= target || probe > bound {
                return best >= target || bound < target;
            }
            let pace = Pace::alone(self.control, work_left);
            match self.question(probe).decide(self.core.len(), &pace).found {
                Ok(Some(members)) => self.offer(&members),
                Ok(None) => self.refute(probe, &pace),
                Err(Halt) => break,
            }
            work_left = work_left.saturating_sub(pace.spent());
            stride = (2 * stride).min((bound - target).div_ceil(4));
        }
        let rate = spent as f64 / started.elapsed().as_secs_f64();
        let capacity = self.control.time_left().map(|left| spent as f64 + rate * left.as_secs_f64());
        capacity.is_some_and(|capacity| lock(&self.forecast).gives_up(target, spent as f64, capacity))
    }

    /// Swaps vertices until `work` has been spent without a gain.
    fn improve(&self, work: u64) {
        if !self.rules.first_solution {
            return;
        }
        if self.wanted.k == 1 && self.core.is_dense() && self.core.len() as usize <= self.rules.most_rows {
            // A halt only ends the swapping.
            let _ = self.improve_clique(work);
            return;
        }
        let mut improver = lock(&self.improver);
        while self.is_open() {
            match improver.reach(self.gap().0 + 1, &mut Pace::alone(self.control, work).meter()) {
                Ok(members) if self.record(members) => {}
                // The set is in pieces, and would be found again.
                Ok(_) => return improver.start_from(&[]),
                Err(Halt) => break,
            }
        }
    }

    fn improve_clique(&self, work: u64) -> Result<(), Halt> {
        let mut plateau = lock(&self.plateau);
        let plateau = match &mut *plateau {
            Some(plateau) => plateau,
            none => none.insert(Plateau::new(self.core, &mut Pace::alone(self.control, u64::MAX).meter())?),
        };
        while self.is_open() {
            let pace = Pace::alone(self.control, work);
            self.record(&plateau.reach(self.gap().0 + 1, self.rules.instructions, &mut pace.meter())?);
        }
        Ok(())
    }

    /// Lowers the bound by a good colouring. Returns its order, if that suits the search better.
    fn colour_well(&self, work: u64) -> Option<Vec<u32>> {
        let best = self.gap().0;
        let pace = Pace::past_deadline(self.control);
        let mut colouring = lock(&self.colouring);
        let greedy = greedy_bound(self.core, self.wanted.k, usize::MAX, &mut pace.meter()).ok()?;
        // Each of these steps leaves a true colouring behind when it is halted.
        let _ = colouring.iterate(best, 1, &mut pace.meter());
        let _ = colouring.take_sets(work as usize, self.rules.instructions, &mut pace.meter());
        let _ = colouring.iterate(best, COLOUR_PATIENCE, &mut pace.with_budget(work).meter());
        lock(&self.standing).limit(colouring.bound());
        // Where the classes are little better than greedy ones, the order of least degree does better.
        let is_tight = 2 * colouring.bound().saturating_sub(best) < greedy.saturating_sub(best);
        (self.wanted.k == 1 && is_tight).then(|| colouring.order())
    }

    fn recolour(&self, work: u64) {
        let mut colouring = lock(&self.colouring);
        let _ = colouring.iterate(self.gap().0, usize::MAX, &mut Pace::alone(self.control, work).meter());
        lock(&self.standing).limit(colouring.bound());
    }

    fn question(&self, target: usize) -> Question<'_> {
        let Wanted { k, connected, .. } = self.wanted;
        Question { core: self.core, k, target, connected, rules: self.rules }
    }

    fn gap(&self) -> (usize, usize) {
        lock(&self.standing).gap()
    }

    fn is_open(&self) -> bool {
        lock(&self.standing).is_open()
    }

    /// Takes a set from the exact search, and lets swapping go on from it.
    fn offer(&self, members: &[u32]) {
        self.record(members);
        lock(&self.improver).start_from(members);
    }

    fn record(&self, members: &[u32]) -> bool {
        lock(&self.standing).offer(members.iter().map(|&v| self.core.original(v)).collect())
    }

    fn refute(&self, target: usize, pace: &Pace<'_>) {
        lock(&self.forecast).record(target, pace.spent());
        lock(&self.standing).limit(target - 1);
    }
}
