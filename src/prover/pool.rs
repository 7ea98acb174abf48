//! A queue of jobs that may add more.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, PoisonError};

use crate::tools::lock;

struct Queue<J> {
    waiting: VecDeque<J>,
    running: usize,
}

/// Counts a job as ended even if it panics, so that the other threads do not wait for ever.
struct Running<'a, J>(&'a Mutex<Queue<J>>, &'a Condvar);

impl<J> Drop for Running<'_, J> {
    fn drop(&mut self) {
        lock(self.0).running -= 1;
        self.1.notify_all();
    }
}

/// Runs every job on `threads` threads. The jobs that a job returns go first.
pub fn drain<J: Send>(threads: usize, jobs: Vec<J>, work: impl Fn(J) -> Vec<J> + Sync) {
    if jobs.is_empty() {
        return;
    }
    let queue = Mutex::new(Queue { waiting: jobs.into(), running: 0 });
    let changed = Condvar::new();
    let next = || {
        let idle = |queue: &mut Queue<J>| queue.waiting.is_empty() && queue.running > 0;
        let mut queue =
            changed.wait_while(lock(&queue), idle).unwrap_or_else(PoisonError::into_inner);
        let job = queue.waiting.pop_front()?;
        queue.running += 1;
        Some(job)
    };
    std::thread::scope(|scope| {
        for _ in 0..threads.max(1) {
            scope.spawn(|| {
                while let Some(job) = next() {
                    let _running = Running(&queue, &changed);
                    for job in work(job).into_iter().rev() {
                        lock(&queue).waiting.push_front(job);
                    }
                }
            });
        }
    });
}
