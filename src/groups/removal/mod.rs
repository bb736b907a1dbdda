//! Dense groups: take the largest densest set, split it into components, remove them, and repeat.
//!
//! Done as it reads, each round would pay for the whole graph. Here a *floor* falls through the densities,
//! and three stages narrow the graph to a *region* that holds every group denser than the floor.
//!
//! 1. [`peel`] drops vertices of low degree. It runs a few times in all.
//! 2. The [`sieve`] keeps one flow on what is left, and mends it as the floor falls and groups go.
//! 3. [`rounds`] decomposes what the sieve holds back, exactly, and takes the groups out.
//!
//! The first two stages only ever say that a vertex is outside the region, and work on rounded numbers.
//! Their argument is one: if the sets that touch some vertices can be shared out among those vertices with
//! no load above the floor, then no densest set above the floor holds any of them, now or after removals.
//!
//! The reasons for all the steps are too large to keep. To verify, the steps are taken again before an
//! [`Audit`], which trusts none of them.

mod harvest;
mod peel;
mod rounds;
mod sieve;
mod units;

use std::cmp::Ordering;
use std::rc::Rc;

use self::harvest::Harvest;
use self::peel::Core;
pub(super) use self::rounds::claim;
use self::rounds::{Rounds, layers_above, separate_pieces};
use self::sieve::Sieve;
use super::aside::aside;
use crate::check::groups::{Audit, Claim};
use crate::control::Control;
use crate::density::decompose;
use crate::error::Result;
use crate::exact::{BigInt, Integers, compare_ratios};
use crate::graph::{Family, Part};

pub const NO_GROUP: u32 = u32::MAX;

/// The floor of the sieve falls by this factor a step. After a longer step, much of the region is dense only
/// through its ties to the top, and decomposing it is wasted.
const STEP: f32 = 0.96;

/// Densest first, then largest, then by first vertex. Numbers are in the units of the family's integers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Groups {
    pub group_of: Vec<u32>,
    pub masses: Integers,
    pub sizes: Integers,
}

/// A density, in any terms.
#[derive(Clone, Debug)]
struct Ratio {
    mass: BigInt,
    size: BigInt,
}

impl Ratio {
    fn terms(&self) -> (&BigInt, &BigInt) {
        (&self.mass, &self.size)
    }

    fn compare(&self, other: &Self) -> Ordering {
        compare_ratios(self.terms(), other.terms())
    }
}

/// The first `top` groups, or all if there are fewer.
pub fn dense_groups(family: Family<'_>, top: usize, control: &Control) -> Result<Groups> {
    control.begin("finding groups", if top < family.num_vertices() { top as u64 } else { 0 });
    aside(control, |inner| Ok(take_groups(family, top, None, control, inner)?.into_groups()))
}

/// Whether each of `groups` is a locally densest subgraph of the whole family.
pub fn locally_densest(family: Family<'_>, groups: &Groups, control: &Control) -> Result<Vec<bool>> {
    flag_groups(family, groups, None, control)
}

/// Proves that these are the first `top` groups, and that `flags` are their [`locally_densest`]. Returns the
/// flags, which it finds on the way if there are none yet.
pub fn verify(
    family: Family<'_>,
    groups: &Groups,
    top: usize,
    flags: Option<Vec<bool>>,
    control: &Control,
) -> Result<Vec<bool>> {
    let claim = Claim { group_of: &groups.group_of, masses: &groups.masses, sizes: &groups.sizes };
    control.begin("verifying", groups.masses.len() as u64);
    aside(control, |inner| {
        let [mut removals, mut whole] = [(); 2].map(|()| Audit::new(family, inner));
        let (taken, found) = rayon::join(
            || take_groups(family, top, Some(&mut removals), control, inner).map(drop),
            || flag_groups(family, groups, Some(&mut whole), inner),
        );
        taken.and_then(|()| removals.confirm_groups(&claim, top))?;
        let flags = flags.unwrap_or(found?);
        whole.confirm_locally_densest(&claim, &flags)?;
        Ok(flags)
    })
}

fn take_groups<'a>(
    family: Family<'a>,
    top: usize,
    audit: Option<&mut Audit<'a>>,
    progress: &'a Control,
    control: &'a Control,
) -> Result<Harvest<'a>> {
    let mut rounds = Rounds { harvest: Harvest::new(family, top, progress), audit, control };
    let whole = Rc::new(Part::whole(family));
    let (mut sets, mut before): (Vec<u32>, _) = ((0..family.num_sets() as u32).collect(), 0);
    while !sets.is_empty() {
        let is_lost = std::mem::replace(&mut before, sets.len()) == sets.len();
        let core = Core::below(family, &sets, rounds.harvest.ceiling(), is_lost, control)?;
        if let Some(audit) = &mut rounds.audit {
            core.explain(family, &sets, audit)?;
        }
        sift(family, core, &whole, &mut rounds)?;
        if rounds.harvest.is_enough() {
            break;
        }
        rounds.audit.iter_mut().for_each(|audit| audit.widen());
        peel::keep_sets(family, &mut sets, |v| !rounds.harvest.is_taken(v), |_, _, _| (), control)?;
    }
    Ok(rounds.harvest)
}

/// Takes the groups above the core's floor, a step at a time.
fn sift<'a>(family: Family<'a>, core: Core, whole: &Rc<Part<'a>>, rounds: &mut Rounds<'a, '_>) -> Result<()> {
    let (units, floor, control) = (core.units, core.floor, rounds.control);
    let mut sieve = Sieve::new(family, core, control)?;
    let mut level =
        sieve.highest_level().min(rounds.harvest.ceiling().map_or(f32::MAX, |top| units.level(top)));
    loop {
        level = (level * STEP).max(floor);
        let held = sieve.hold(level, control)?;
        let density = units.density(level);
        if held.is_empty() {
            rounds.harvest.lower_ceiling(density.clone());
            // The audit need not hear of a floor that the next one will undercut.
            if level > floor && !rounds.harvest.is_enough() {
                continue;
            }
        }
        if let Some(audit) = &mut rounds.audit {
            audit.narrow(density.terms(), units.weight_shift, &sieve.shares(family, control)?, &held)?;
        }
        rounds.exhaust(whole, held.clone(), density)?;
        if level == floor || rounds.harvest.is_enough() {
            return Ok(());
        }
        held.into_iter().filter(|&v| rounds.harvest.is_taken(v)).for_each(|v| sieve.remove(v));
    }
}

/// Finds the locally densest subgraphs down to the last of `groups`, and flags the groups that are among them.
fn flag_groups(
    family: Family<'_>,
    groups: &Groups,
    audit: Option<&mut Audit<'_>>,
    control: &Control,
) -> Result<Vec<bool>> {
    let Some(last) = groups.masses.len().checked_sub(1) else { return Ok(Vec::new()) };
    let least = Ratio { mass: groups.masses.get(last), size: groups.sizes.get(last) };
    let sets: Vec<u32> = (0..family.num_sets() as u32).collect();
    let core = Core::just_under(family, &sets, &least, control)?;
    let part = Part::whole(family).within(&core.vertices, control)?;
    let (layers, shares) = decompose(part.family(), control)?;
    if let Some(audit) = audit {
        core.explain(family, &sets, audit)?;
        audit.take(&claim(&layers), &shares, None)?;
    }
    let above = layers_above(&layers, &core.units.density(core.floor));
    let mut flags = vec![false; groups.masses.len()];
    for (_, v) in separate_pieces(part.family(), &layers.layer_of, above, control)? {
        let group = groups.group_of.get(part.names()[v as usize] as usize);
        if let Some(flag) = group.and_then(|&group| flags.get_mut(group as usize)) {
            *flag = true;
        }
    }
    Ok(flags)
}
