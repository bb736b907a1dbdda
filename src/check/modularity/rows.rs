//! Checks a bound that rests on stored rows. The argument takes four facts.
//!
//! 1. Some best partition keeps apart the components of the pairs with `W > 0`.
//! 2. Some such partition also keeps a leaf with its host, if the edge outweighs all that the leaf can lose.
//! 3. With `x = 1` for a pair in one community and 0 otherwise, every partition satisfies the row of a walk,
//!    `sum of x over its k steps - x(its two ends) <= k - 1`, and the row of a star,
//!    `sum of x(centre, tip) - sum of x(tip, tip) <= 1`.
//!    So for amounts `y >= 0` on rows `a.x <= b`, the sum of `W x` is at most `y.b + sum of max(0, W - y.a)`.
//! 4. Within a component, the sum of `W x` is a multiple of whatever divides every `W`.

use hashbrown::HashMap;
use num_integer::Integer;
use num_traits::Zero;

use super::cases::Cases;
use super::matrix::{Fraction, Matrix, UNIT_BITS, for_edges, require};
use crate::control::Control;
use crate::error::{Result, Vertex};
use crate::exact::BigInt;
use crate::graph::Graph;

/// With fewer paths and star members than this, 128 bits hold every sum of amounts.
const MOST_ENTRIES: usize = 1 << 30;

#[derive(Clone, Default)]
pub struct Certificate {
    /// For a leaf that is contracted, its neighbour, and for any other vertex, itself.
    pub hosts: Vec<u32>,
    /// Paths come in trees. A tree's first path is its source alone. Every other is an earlier one,
    /// counted from the first, and one step more. A path with an amount must not end at the source
    /// of its own tree or of an earlier one.
    pub tree_sizes: Vec<u32>,
    pub path_parents: Vec<u32>,
    pub path_ends: Vec<u32>,
    pub path_amounts: Vec<u64>,
    /// A star's members are its centre and then its tips.
    pub star_sizes: Vec<u32>,
    pub star_members: Vec<u32>,
    pub star_amounts: Vec<u64>,
    /// A component that has a tree of cases takes the lower of its two bounds.
    pub cases: Cases,
}

/// Checks that no partition has a modularity above `claimed`.
pub fn check_bound(
    graph: &Graph,
    resolution: &Fraction,
    certificate: &Certificate,
    claimed: &Fraction,
    control: &Control,
) -> Result<()> {
    let matrix = Matrix::new(graph, resolution, control)?;
    check_shape(certificate, graph.num_vertices())?;
    let component = matrix.positive_components(control)?;
    matrix.check_leaves(&certificate.hosts, &component, control)?;
    let (mut numerator, degrees) = matrix.numerator(&certificate.hosts, control)?;
    let by_cases = certificate.cases.bounds(&matrix, &certificate.hosts, &component, &degrees, control)?;

    let sums = HashMap::new();
    let mut sheet = Sheet { matrix: &matrix, certificate, component, degrees, loads: HashMap::new(), sums };
    sheet.add_stars(control)?;
    sheet.add_steps(control)?;
    sheet.add_path_ends(control)?;
    let step = matrix.common_divisor(control)?;
    let mut sums = sheet.close(control)?;
    for (component, bound) in by_cases {
        sums.entry(component).and_modify(|sum| *sum = bound.min(sum.clone()));
    }
    for sum in sums.into_values() {
        numerator += sum.div_floor(&(&step << UNIT_BITS)) * &step * 2;
    }
    require(numerator * &claimed.1 <= &claimed.0 * &matrix.denominator, || {
        "the certificate does not prove the upper bound stated".into()
    })
}

fn check_shape(certificate: &Certificate, num_vertices: usize) -> Result<()> {
    let Certificate {
        hosts,
        tree_sizes,
        path_parents,
        path_ends,
        path_amounts,
        star_sizes,
        star_members,
        star_amounts,
        cases,
    } = certificate;
    let total = |sizes: &[u32]| sizes.iter().map(|&size| size as usize).sum::<usize>();
    let fits = hosts.len() == num_vertices
        && [path_parents.len(), path_ends.len(), path_amounts.len()] == [total(tree_sizes); 3]
        && star_members.len() == total(star_sizes)
        && star_amounts.len() == star_sizes.len()
        && path_ends.len() + star_members.len() + cases.star_members.len() < MOST_ENTRIES
        && !tree_sizes.iter().chain(star_sizes).any(Zero::is_zero);
    require(fits, || "the arrays of the certificate do not fit each other and the graph".into())?;
    let known = hosts
        .iter()
        .chain(path_ends)
        .chain(star_members)
        .chain(&cases.pairs)
        .all(|&v| (v as usize) < num_vertices);
    require(known, || "the certificate names a vertex that the graph does not have".into())
}

/// The sum of fact 3, as it is added up.
struct Sheet<'a> {
    matrix: &'a Matrix<'a>,
    certificate: &'a Certificate,
    component: Vec<u32>,
    /// Those of hosts, with their leaves.
    degrees: Vec<BigInt>,
    /// `y.a` for the pairs that rows have touched, apart from those that only end paths.
    loads: HashMap<[u32; 2], i128>,
    /// For each component, a sum of amounts and a sum of entries of `W`.
    sums: HashMap<u32, (i128, BigInt)>,
}

impl<'a> Sheet<'a> {
    fn load(&mut self, u: u32, v: u32, amount: i128) -> Result<()> {
        require(self.is_open(u, v), || {
            format!("a row may not hold the pair of {} and {}", Vertex(u), Vertex(v))
        })?;
        *self.loads.entry([u.min(v), u.max(v)]).or_default() += amount;
        Ok(())
    }

    /// Whether facts 1 and 2 leave it open if the two share a community.
    fn is_open(&self, u: u32, v: u32) -> bool {
        let is_host = |v: u32| self.certificate.hosts[v as usize] == v;
        u != v && is_host(u) && is_host(v) && self.component[u as usize] == self.component[v as usize]
    }

    fn sum_at(&mut self, v: u32) -> &mut (i128, BigInt) {
        self.sums.entry(self.component[v as usize]).or_default()
    }

    /// Adds `max(0, W - load)` for one pair.
    fn settle(&mut self, [u, v]: [u32; 2], weight: &BigInt, load: i128) {
        let entry = self.matrix.entry(weight, &self.degrees[u as usize], &self.degrees[v as usize]);
        if &entry << UNIT_BITS > &self.matrix.denominator * load {
            let sum = self.sum_at(u);
            sum.0 -= load;
            sum.1 += entry;
        }
    }

    fn add_stars(&mut self, control: &Control) -> Result<()> {
        let Certificate { star_sizes, star_members, star_amounts, .. } = self.certificate;
        for (range, &amount) in ranges(star_sizes).zip(star_amounts) {
            let (members, amount) = (&star_members[range], i128::from(amount));
            for (place, &tip) in members.iter().enumerate().skip(1) {
                control.check()?;
                self.load(members[0], tip, amount)?;
                members[1..place].iter().try_for_each(|&other| self.load(other, tip, -amount))?;
            }
            self.sum_at(members[0]).0 += amount;
        }
        Ok(())
    }

    fn add_steps(&mut self, control: &Control) -> Result<()> {
        let Certificate { tree_sizes, path_parents, path_ends, path_amounts, .. } = self.certificate;
        for range in ranges(tree_sizes) {
            let (parents, ends, amounts) =
                (&path_parents[range.clone()], &path_ends[range.clone()], &path_amounts[range]);
            let mut onward = vec![0i128; ends.len()];
            for path in (1..ends.len()).rev() {
                control.check()?;
                let (parent, amount) = (parents[path] as usize, onward[path] + i128::from(amounts[path]));
                require(parent < path, || "a path comes before the one that it extends".into())?;
                self.load(ends[parent], ends[path], amount)?;
                onward[parent] += amount;
            }
            // A path of k steps passes through k - 1 others.
            self.sum_at(ends[0]).0 += onward[1..].iter().sum::<i128>();
        }
        Ok(())
    }

    /// A pair that only ends paths does so in one tree, so it can be settled there and needs no memory.
    fn add_path_ends(&mut self, control: &Control) -> Result<()> {
        let Certificate { tree_sizes, path_ends, path_amounts, .. } = self.certificate;
        let mut was_source = vec![false; self.component.len()];
        let mut arrived = vec![0i128; self.component.len()];
        for range in ranges(tree_sizes) {
            let source = path_ends[range.start];
            let repeated = std::mem::replace(&mut was_source[source as usize], true);
            require(!repeated, || format!("{} is the source of two trees", Vertex(source)))?;
            range
                .clone()
                .for_each(|path| arrived[path_ends[path] as usize] += i128::from(path_amounts[path]));
            for &end in &path_ends[range] {
                control.check()?;
                let (amount, pair) =
                    (std::mem::take(&mut arrived[end as usize]), [source.min(end), source.max(end)]);
                if amount == 0 {
                    continue;
                }
                require(!was_source[end as usize], || {
                    format!("a path ends at the earlier source {}", Vertex(end))
                })?;
                if self.loads.contains_key(&pair) || self.matrix.graph.adjacency().has_edge(source, end) {
                    self.load(source, end, -amount)?;
                } else {
                    self.settle(pair, &BigInt::ZERO, -amount);
                }
            }
        }
        Ok(())
    }

    /// Settles the remaining pairs, and returns each component's sum times `2^UNIT_BITS`.
    /// A pair with neither an edge nor a load has `W <= 0` and adds nothing.
    fn close(mut self, control: &Control) -> Result<HashMap<u32, BigInt>> {
        for_edges(self.matrix.graph, control, |[u, v], weight| {
            let pair = [u as u32, v as u32];
            if self.is_open(pair[0], pair[1]) {
                let load = self.loads.remove(&pair).unwrap_or(0);
                self.settle(pair, &weight, load);
            }
        })?;
        for (pair, load) in std::mem::take(&mut self.loads) {
            control.check()?;
            self.settle(pair, &BigInt::ZERO, load);
        }
        let unit = &self.matrix.denominator;
        Ok(self
            .sums
            .into_iter()
            .map(|(component, (amounts, entries))| (component, unit * amounts + (entries << UNIT_BITS)))
            .collect())
    }
}

fn ranges(sizes: &[u32]) -> impl Iterator<Item = std::ops::Range<usize>> + '_ {
    sizes.iter().scan(0, |end, &size| {
        *end += size as usize;
        Some(*end - size as usize..*end)
    })
}
