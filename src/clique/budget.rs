//! A cap on the size of an output, enforced while threads are still adding to it.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub struct Budget {
    spent: AtomicU64,
    limit: u64,
}

impl Budget {
    pub fn new(limit: u64) -> Self {
        Self { spent: AtomicU64::new(0), limit }
    }

    pub fn limit(&self) -> u64 {
        self.limit
    }

    pub fn spend(&self, amount: u64) {
        if amount > 0 {
            self.spent.fetch_add(amount, Relaxed);
        }
    }

    /// Once all work is done or skipped, this does not depend on the order in which it was done.
    pub fn is_overdrawn(&self) -> bool {
        self.spent.load(Relaxed) > self.limit
    }
}
