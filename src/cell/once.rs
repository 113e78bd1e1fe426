//! Building a value once, where `OnceLock::get_or_init` would deadlock on a cycle.
//!
//! Threads claim the cell that they build and say which they wait for. That graph shows a cycle,
//! within a thread or across threads, before anyone blocks on it. Reading a built cell never
//! comes here.

use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, ThreadId};

static GRAPH: Mutex<Graph> = Mutex::new(Graph { claims: Vec::new(), waits: Vec::new() });
static RELEASED: Condvar = Condvar::new();

struct Graph {
    /// Oldest first, so each thread's claims are its stack of builders.
    claims: Vec<Edge>,
    waits: Vec<Edge>,
}

#[derive(Clone, Copy)]
struct Edge {
    thread: ThreadId,
    cell: usize,
    name: &'static str,
}

/// The cell's value, from `build` if it has none. After a panic the next caller tries again.
#[inline]
#[track_caller]
pub(super) fn get_or_build<'a, T>(
    cell: &'a OnceLock<T>,
    name: &'static str,
    build: impl FnOnce() -> T,
) -> &'a T {
    if let Some(value) = cell.get() {
        return value;
    }
    let _claim = Claim::new(std::ptr::from_ref(cell).addr(), name);
    cell.get_or_init(build)
}

struct Claim(usize);

impl Claim {
    #[cold]
    #[track_caller]
    fn new(cell: usize, name: &'static str) -> Self {
        let wanted = Edge { thread: thread::current().id(), cell, name };
        let mut graph = lock();
        while graph.claims.iter().any(|claim| claim.cell == cell) {
            if let Some(path) = graph.cycle(wanted) {
                drop(graph);
                panic!(
                    "these lazy values need each other: {}.\nCompute one of them without reading \
                     the other.",
                    path.join(" -> ")
                );
            }
            graph.waits.push(wanted);
            graph = RELEASED.wait(graph).unwrap_or_else(PoisonError::into_inner);
            graph.waits.retain(|wait| wait.thread != wanted.thread);
        }
        graph.claims.push(wanted);
        Self(cell)
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        let mut graph = lock();
        graph.claims.retain(|claim| claim.cell != self.0);
        if !graph.waits.is_empty() {
            RELEASED.notify_all();
        }
    }
}

impl Graph {
    /// The names around the cycle that waiting for `wanted` would close.
    fn cycle(&self, wanted: Edge) -> Option<Vec<&'static str>> {
        let mut path = Vec::new();
        let mut cell = wanted.cell;
        loop {
            let first = self.claims.iter().position(|claim| claim.cell == cell)?;
            let holder = self.claims[first].thread;
            let held = self.claims[first..].iter().filter(|claim| claim.thread == holder);
            path.extend(held.map(|claim| claim.name));
            if holder == wanted.thread {
                path.push(wanted.name);
                return Some(path);
            }
            cell = self.waits.iter().find(|wait| wait.thread == holder)?.cell;
        }
    }
}

fn lock() -> MutexGuard<'static, Graph> {
    GRAPH.lock().unwrap_or_else(PoisonError::into_inner)
}
