//! A call in progress: the spies that record it, and the layer to blame if it panics.

use std::any::Any;
use std::mem::ManuallyDrop;
use std::sync::Arc;

use super::log::{Log, Recording};
use super::owner::interrupted;
use crate::show::Shown;
use crate::slot::Slot;
use crate::slot::stack::{Action, Layer, Node, Stack, State};
use crate::slot::tag::{Selector, Tag};

/// It still has anything in it at its drop only if the call unwinds or its future is cancelled.
pub struct Entered<'a> {
    method: usize,
    layer: Option<&'a Tag>,
    /// `Drop` sees to this, so that a debug build makes no call for it when it is `None`.
    rare: Option<ManuallyDrop<Box<Rare>>>,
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
        let rare = match &self.0 {
            State::Node(node) => match &**node {
                Node::Layer(Layer { action: Action::Spies(logs), .. }) => record(logs, call, args),
                _ => None,
            },
            State::Real(_) => None,
        };
        Entered { method: call.method, layer: None, rare }
    }

    /// The printers that a spy of the method has left.
    pub fn printers<P: Copy + 'static>(&self, call: &Selector) -> Option<P> {
        let Action::Spies(logs) = &self.layer()?.action else { return None };
        printers(logs, call)?.downcast_ref().copied()
    }
}

fn record(
    logs: &[Arc<Log>],
    call: &Selector,
    args: &[Shown<'_>],
) -> Option<ManuallyDrop<Box<Rare>>> {
    Recording::begin(logs, call, args)
        .map(|recording| ManuallyDrop::new(Box::new(Rare { recording, layer: None })))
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

    /// Ends a call that returned. It does not take `self`, since the move would stall the processor
    /// for longer than the rest of the call takes.
    #[inline(always)]
    pub fn exit(&mut self, result: Shown<'_>) {
        self.layer = None;
        if let Self { rare: Some(_), .. } = self {
            self.returned(result);
        }
    }

    fn returned(&mut self, result: Shown<'_>) {
        if let Some(mut rare) = self.rare.take().map(ManuallyDrop::into_inner) {
            rare.recording.returned(result);
        }
    }

    #[cold]
    fn interrupted(&mut self) {
        let rare = self.rare.take().map(ManuallyDrop::into_inner);
        if let Some(layer) = self.layer.or(rare.as_ref().and_then(|rare| rare.layer.as_ref())) {
            interrupted(layer, self.method);
        }
    }
}

impl Drop for Entered<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        if !matches!(self, Self { layer: None, rare: None, .. }) {
            self.interrupted();
        }
    }
}
