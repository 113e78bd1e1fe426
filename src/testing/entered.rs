//! A call in progress: the spies that record it, and the layer to blame if it panics.

use std::any::Any;
use std::mem;
use std::sync::Arc;

use super::log::{Log, Recording};
use super::owner::interrupted;
use crate::show::Shown;
use crate::slot::Slot;
use crate::slot::stack::{Action, Layer, Node, Stack, State};
use crate::slot::tag::{Selector, Tag};

/// It is dropped with anything in it only if the call unwinds or its future is cancelled.
pub struct Entered<'a> {
    method: usize,
    layer: Option<&'a Tag>,
    rare: Option<Box<Rare>>,
}

#[derive(Default)]
struct Rare {
    recording: Recording,
    /// The layer, once the call has consumed the slot.
    layer: Option<Tag>,
}

impl<S: Slot> Stack<S> {
    /// Begins a call, and tells the method's spies. They are all in the top node.
    #[inline]
    pub fn enter<'e>(&self, call: &Selector, args: &[Shown<'_>]) -> Entered<'e> {
        let mut rare = None;
        if let State::Node(node) = &self.0 {
            if let Node::Layer(Layer { action: Action::Spies(logs), .. }) = &**node {
                mem::forget(mem::replace(&mut rare, record(logs, call, args)));
            }
        }
        Entered { method: call.method, layer: None, rare }
    }

    /// The printers that a spy of the method has left.
    pub fn printers<P: Copy + 'static>(&self, call: &Selector) -> Option<P> {
        let Action::Spies(logs) = &self.layer()?.action else { return None };
        printers(logs, call)?.downcast_ref().copied()
    }
}

fn record(logs: &[Arc<Log>], call: &Selector, args: &[Shown<'_>]) -> Option<Box<Rare>> {
    Recording::begin(logs, call, args).map(|recording| Box::new(Rare { recording, layer: None }))
}

fn printers<'a>(logs: &'a [Arc<Log>], call: &Selector) -> Option<&'a (dyn Any + Send + Sync)> {
    logs.iter().filter(|log| log.selector == *call).find_map(|log| log.printers.as_deref())
}

impl<'a> Entered<'a> {
    /// For a route that nothing watches.
    pub fn unwatched() -> Self {
        Self { method: 0, layer: None, rare: None }
    }

    #[inline(always)]
    pub(crate) fn watch(&mut self, layer: &'a Tag) {
        self.layer = Some(layer);
    }

    pub(crate) fn watch_owned(&mut self, layer: Tag) {
        self.rare.get_or_insert_default().layer = Some(layer);
    }

    /// Ends a call that returned.
    #[inline]
    pub fn exit(self, result: Shown<'_>) {
        match self.rare {
            Some(_) => self.exit_rare(result),
            None => mem::forget(self),
        }
    }

    #[inline(never)]
    fn exit_rare(mut self, result: Shown<'_>) {
        self.layer = None;
        if let Some(mut rare) = self.rare.take() {
            rare.recording.returned(result);
        }
    }
}

impl Drop for Entered<'_> {
    fn drop(&mut self) {
        let owned = self.rare.as_ref().and_then(|rare| rare.layer.as_ref());
        if let Some(layer) = self.layer.or(owned) {
            interrupted(layer, self.method);
        }
    }
}
