//! One type for the two ways that an `impl Trait` method returns: from the default, or layered.

use std::iter::FusedIterator;

/// Keeps the production default's iterator or future off the heap.
pub enum Either<R, L> {
    /// From the production default.
    Real(R),
    /// From the layers.
    Layered(L),
}

macro_rules! either {
    ($this:expr, $side:pat => $body:expr) => {
        match $this {
            Either::Real($side) => $body,
            Either::Layered($side) => $body,
        }
    };
}

impl<R: Future, L: Future<Output = R::Output>> Either<R, L> {
    /// Awaits whichever it is.
    pub async fn wait(self) -> R::Output {
        either!(self, future => future.await)
    }
}

impl<R: Iterator, L: Iterator<Item = R::Item>> Iterator for Either<R, L> {
    type Item = R::Item;

    #[inline]
    fn next(&mut self) -> Option<R::Item> {
        either!(self, items => items.next())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        either!(self, items => items.size_hint())
    }

    fn fold<B, F: FnMut(B, R::Item) -> B>(self, init: B, f: F) -> B {
        either!(self, items => items.fold(init, f))
    }
}

impl<R: DoubleEndedIterator, L: DoubleEndedIterator<Item = R::Item>> DoubleEndedIterator
    for Either<R, L>
{
    fn next_back(&mut self) -> Option<R::Item> {
        either!(self, items => items.next_back())
    }
}

impl<R: ExactSizeIterator, L: ExactSizeIterator<Item = R::Item>> ExactSizeIterator
    for Either<R, L>
{
}

impl<R: FusedIterator, L: FusedIterator<Item = R::Item>> FusedIterator for Either<R, L> {}
