//! Clean input stays clean. The items are public, since some lints fire on those alone.

#![deny(
    warnings,
    missing_docs,
    missing_debug_implementations,
    unreachable_pub,
    single_use_lifetimes,
    unused_lifetimes,
    unused_qualifications,
    unused_results,
    trivial_casts,
    elided_lifetimes_in_paths,
    clippy::pedantic
)]
#![forbid(unsafe_code)]

use rolecall::prelude::*;

/// A role.
#[role(host = item)]
pub trait Clean<T: Clone> {
    /// Takes the host.
    fn tax(&self, item: &Tidy<T>) -> u64;
    /// Borrows.
    fn pick<'a>(&mut self, a: &'a str, b: Option<&'a str>) -> &'a str;
    /// Is async.
    async fn fetch(&self, key: impl AsRef<str> + Send) -> Option<u64>;
    /// Iterates.
    fn all(&self) -> impl Iterator<Item = T> + '_;
    /// Is provided.
    fn name(&self) -> String {
        String::new()
    }
}

/// A role of one method.
#[role]
pub trait Single {
    /// Does nothing.
    fn run(&self);
}

/// A parent.
#[derive(Debug, Object)]
pub struct Base {
    name: String,
    #[attr(rw)]
    nick: Option<String>,
    /// Hits
    hits: Counter,
}

/// A child.
#[derive(Debug, Object)]
pub struct Tidy<T> {
    #[attr(extends(name = "tidy"))]
    base: Base,
    #[attr(handles(fn count(&self) -> usize = len))]
    items: Vec<T>,
    #[attr(derived = Self::count)]
    size: Derived<usize>,
    #[slot(handles, default = SingleSlot::from_fn(|| ()))]
    single: SingleSlot,
}

#[test]
fn the_clean_items_work() {
    let tidy = Tidy::builder().items(vec![1, 2]).build();
    tidy.run();
    assert_eq!((tidy.name(), tidy.size()), ("tidy", 2));
}
