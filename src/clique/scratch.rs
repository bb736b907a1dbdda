//! Scratch spaces for parallel work. One may be as large as the graph, so no more are made than there are threads.

use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use crate::error::Result;

/// The spaces that no thread is using, and the way to make another.
pub struct Spares<S, F> {
    idle: Mutex<Vec<S>>,
    make: F,
}

/// A space in use, which goes back among the spares when dropped.
pub struct Scratch<'a, S> {
    /// Exactly one space. A vector lets it be moved out on drop.
    held: Vec<S>,
    idle: &'a Mutex<Vec<S>>,
}

impl<S, F: Fn() -> S> Spares<S, F> {
    pub fn new(make: F) -> Self {
        Self { idle: Mutex::default(), make }
    }

    pub fn take(&self) -> Scratch<'_, S> {
        let spare = lock(&self.idle).pop();
        Scratch { held: vec![spare.unwrap_or_else(&self.make)], idle: &self.idle }
    }
}

impl<S> Deref for Scratch<'_, S> {
    type Target = S;

    fn deref(&self) -> &S {
        &self.held[0]
    }
}

impl<S> DerefMut for Scratch<'_, S> {
    fn deref_mut(&mut self) -> &mut S {
        &mut self.held[0]
    }
}

impl<S> Drop for Scratch<'_, S> {
    fn drop(&mut self) {
        lock(self.idle).append(&mut self.held);
    }
}

fn lock<S>(idle: &Mutex<Vec<S>>) -> MutexGuard<'_, Vec<S>> {
    idle.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs tasks `0..count` in parallel and returns their results in order.
///
/// Tasks are handed out one at a time, since a few of them often hold most of the work.
pub fn map_with_scratch<S: Send, T: Send>(
    count: usize,
    scratch: impl Fn() -> S + Sync,
    task: impl Fn(&mut S, usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let spares = Spares::new(scratch);
    (0..count).into_par_iter().with_max_len(1).map(|index| task(&mut spares.take(), index)).collect()
}
