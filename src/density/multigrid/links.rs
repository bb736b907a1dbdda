//! Pairs as columns of floats, and the sweep that levels them eight at a time.

const LANES: usize = 8;

/// The costs of the vertices, as the rise in level that a unit of weight gives each.
pub trait Gains: Copy {
    fn of(self, v: usize) -> f32;
}

/// Every cost is 1.
#[derive(Clone, Copy)]
pub struct Unit;

impl Gains for Unit {
    #[inline(always)]
    fn of(self, _: usize) -> f32 {
        1.0
    }
}

impl Gains for &[f32] {
    #[inline(always)]
    fn of(self, v: usize) -> f32 {
        self[v]
    }
}

/// How a sweep moves each share.
#[derive(Clone, Copy)]
pub struct Stride {
    /// The multiple of its last move that it makes again. The levels must have made that move already.
    pub momentum: f32,
    /// The multiple of what would level its ends.
    pub overshoot: f32,
}

impl Stride {
    /// The new share, and how far it is from where momentum alone would leave it.
    #[inline(always)]
    fn step(self, [share, before, weight]: [f32; 3], gap: f32, gains: f32) -> (f32, f32) {
        let coasted = share + self.momentum * (share - before);
        let wanted = coasted + gap * (self.overshoot / gains);
        let floored = if wanted > 0.0 { wanted } else { 0.0 };
        let new = if floored < weight { floored } else { weight };
        (new, new - coasted)
    }
}

#[derive(Clone, Default)]
pub struct Links {
    pub ends: Vec<[u32; 2]>,
    pub weight: Vec<f32>,
    /// The part of the weight that the first end is given, now and before the last sweep.
    pub share: Vec<f32>,
    pub before: Vec<f32>,
    /// Whether neighbours in the list seldom have an end in common, so that they can move at once.
    pub is_spread: bool,
}

impl Links {
    pub fn with_capacity(count: usize) -> Self {
        let column = || Vec::with_capacity(count);
        Self { ends: Vec::with_capacity(count), weight: column(), share: column(), ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn push(&mut self, ends: [u32; 2], weight: f32, share: f32) {
        self.ends.push(ends);
        self.weight.push(weight);
        self.share.push(share);
    }

    /// Whether the lanes of a vector seldom have an end in common. Those that do overshoot it together.
    pub fn lanes_are_apart(&self) -> bool {
        const SAMPLES: usize = 256;
        const MOST_CLASHES: usize = 8;
        let vectors = self.ends.as_chunks::<LANES>().0;
        let clashes = |vector: &&[[u32; 2]; LANES]| {
            let ends = vector.as_flattened();
            (1..ends.len()).any(|at| ends[..at].contains(&ends[at]))
        };
        vectors.len() >= SAMPLES
            && vectors.iter().step_by(vectors.len() / SAMPLES).take(SAMPLES).filter(clashes).count()
                <= MOST_CLASHES
    }

    /// `gain` is empty if every cost is 1.
    pub fn sweep(&mut self, level: &mut [f32], gain: &[f32], stride: Stride) {
        self.before.resize(self.len(), 0.0);
        match gain {
            [] => self.sweep_with(level, Unit, stride),
            _ => self.sweep_with(level, &gain[..level.len()], stride),
        }
    }

    fn sweep_with(&mut self, level: &mut [f32], gain: impl Gains, stride: Stride) {
        let done = if self.is_spread { self.len() / LANES * LANES } else { 0 };
        if done > 0 {
            self.sweep_in_widest_lanes(level, gain, stride);
        }
        let shares = self.share[done..].iter_mut().zip(&mut self.before[done..]);
        for ((ends, &weight), (share, before)) in
            self.ends[done..].iter().zip(&self.weight[done..]).zip(shares)
        {
            let [u, v] = ends.map(|end| end as usize);
            let (first, second) = (level[u], level[v]);
            let (new, moved) =
                stride.step([*share, *before, weight], second - first, gain.of(u) + gain.of(v));
            *before = std::mem::replace(share, new);
            (level[u], level[v]) = (first + moved * gain.of(u), second - moved * gain.of(v));
        }
    }

    fn sweep_in_widest_lanes(&mut self, level: &mut [f32], gain: impl Gains, stride: Stride) {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            #[target_feature(enable = "avx2")]
            fn wide(links: &mut Links, level: &mut [f32], gain: impl Gains, stride: Stride) {
                links.sweep_in_lanes(level, gain, stride);
            }
            // SAFETY: the processor has AVX2.
            return unsafe { wide(self, level, gain, stride) };
        }
        self.sweep_in_lanes(level, gain, stride);
    }

    /// The lanes read the levels together and add to them in turn, so two that share an end lose no weight.
    #[inline(always)]
    fn sweep_in_lanes(&mut self, level: &mut [f32], gain: impl Gains, stride: Stride) {
        let fixed = self.ends.as_chunks::<LANES>().0.iter().zip(self.weight.as_chunks::<LANES>().0);
        let moving =
            self.share.as_chunks_mut::<LANES>().0.iter_mut().zip(self.before.as_chunks_mut::<LANES>().0);
        for ((ends, weight), (share, before)) in fixed.zip(moving) {
            let highest = ends.as_flattened().iter().fold(0, |highest, &end| end.max(highest));
            assert!((highest as usize) < level.len());
            let (mut gap, mut gains, mut moved) = ([0.0; LANES], [0.0; LANES], [0.0; LANES]);
            for lane in 0..LANES {
                let [u, v] = ends[lane].map(|end| end as usize);
                // SAFETY: no end is above `highest`.
                gap[lane] = unsafe { level.get_unchecked(v) - level.get_unchecked(u) };
                gains[lane] = gain.of(u) + gain.of(v);
            }
            let (old, older, weight) = (*share, *before, *weight);
            let mut new = [0.0; LANES];
            for lane in 0..LANES {
                (new[lane], moved[lane]) =
                    stride.step([old[lane], older[lane], weight[lane]], gap[lane], gains[lane]);
            }
            (*share, *before) = (new, old);
            for lane in 0..LANES {
                let [u, v] = ends[lane].map(|end| end as usize);
                // SAFETY: as above.
                unsafe {
                    *level.get_unchecked_mut(u) += moved[lane] * gain.of(u);
                    *level.get_unchecked_mut(v) -= moved[lane] * gain.of(v);
                }
            }
        }
    }
}
