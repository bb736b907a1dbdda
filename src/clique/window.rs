//! A paused listing, in an order that does not depend on the number of threads.
//!
//! Threads work only during [`Window::next_batch`], on a window of consecutive tasks. A task that runs ahead
//! of the first one pauses when its buffer is full, so memory does not grow with the number of results.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::lists::Lists;
use crate::control::Control;
use crate::error::Result;

/// A batch is ready once it has this many vertices, or has any and is this old.
const BATCH_MEMBERS: usize = 1 << 16;
const BATCH_AGE: Duration = Duration::from_millis(20);

pub struct Window<Search> {
    stage: &'static str,
    num_tasks: usize,
    num_started: usize,
    tasks: VecDeque<Task<Search>>,
    /// Searches whose task is finished, kept for their memory.
    idle: Vec<Search>,
}

struct Task<Search> {
    search: Search,
    found: Lists,
    is_finished: bool,
}

impl<Search: Send> Window<Search> {
    pub fn new(stage: &'static str, num_tasks: usize) -> Self {
        Self { stage, num_tasks, num_started: 0, tasks: VecDeque::new(), idle: Vec::new() }
    }

    /// Some more results, or none at the end.
    ///
    /// `start` makes the search of a task, perhaps from a finished one. `resume` runs a search for a short
    /// while, and says whether it has finished.
    pub fn next_batch(
        &mut self,
        control: &Control,
        start: impl Fn(usize, Option<Search>) -> Search,
        resume: impl Fn(&mut Search, &mut Lists) -> Result<bool> + Sync,
    ) -> Result<Option<Lists>> {
        control.begin(self.stage, self.num_tasks as u64);
        control.advance((self.num_started - self.tasks.len()) as u64);
        let (mut batch, started) = (Lists::default(), Instant::now());
        while batch.is_empty() || (batch.num_items() < BATCH_MEMBERS && started.elapsed() < BATCH_AGE) {
            control.check()?;
            while self.tasks.len() < 4 * control.threads() && self.num_started < self.num_tasks {
                let search = start(self.num_started, self.idle.pop());
                self.tasks.push_back(Task { search, found: Lists::default(), is_finished: false });
                self.num_started += 1;
            }
            if self.tasks.is_empty() {
                break;
            }
            self.tasks.par_iter_mut().with_max_len(1).try_for_each(|task| -> Result<()> {
                if !task.is_finished && task.found.num_items() < BATCH_MEMBERS {
                    task.is_finished = resume(&mut task.search, &mut task.found)?;
                }
                Ok(())
            })?;
            while let Some(first) = self.tasks.front_mut() {
                batch.append(&std::mem::take(&mut first.found));
                if !first.is_finished {
                    break;
                }
                self.idle.extend(self.tasks.pop_front().map(|task| task.search));
                control.advance(1);
            }
        }
        Ok((!batch.is_empty()).then_some(batch))
    }
}
