//! Comparing two objects attribute by attribute.

use std::fmt::Write;

use super::assert::find;
use crate::cell::lazy::GUESSES;
use crate::names::quoted;
use crate::object::meta::{Meta, Object};
use crate::object::reflect::{Address, Comparison, Reflect};
use crate::testing::text::diff;

/// Asserts that two objects have the same data, whatever doubles they carry.
///
/// It borrows both, builds their lazy attributes, and on failure shows a diff of the attributes
/// that differ. An attribute that is not `PartialEq` fails the assertion rather than pass unseen;
/// leave it out with `except`. A value that is not equal even to itself, such as a NaN, counts as the
/// same as another that prints alike.
///
/// ```
/// # use rolecall::prelude::*;
/// #[derive(Object)]
/// struct Article {
///     name: String,
///     price: u64,
/// }
///
/// let bolt = || Article::builder().name("bolt");
/// assert_same_data!(bolt().price(1).build(), bolt().price(1).build());
/// assert_same_data!(bolt().price(1).build(), bolt().price(2).build(), except: [price]);
/// ```
#[macro_export]
macro_rules! assert_same_data {
    ($left:expr, $right:expr $(, except: [$($name:ident),* $(,)?])? $(,)?) => {{
        #[allow(unused_imports)]
        use $crate::__private::api::{CompareAsDeclared as _, Reflect as _};
        match ($left.__object(), $right.__object()) {
            (left, right) => $crate::__private::api::assert_same_data(
                left,
                right,
                $crate::__private::api::meta_of(right),
                $crate::__private::api::Pair(left, right).__comparer(),
                &[$($(::core::stringify!($name)),*)?],
            ),
        }
    }};
}

type Comparer<T> = fn(&T, &T, Address) -> Comparison;

/// A generic object whose type arguments are `PartialEq + Debug`. Its `Reflect` impl cannot know
/// that, since it must exist for every argument.
pub trait CompareGeneric {
    /// Compares one attribute.
    fn compare_generic(&self, other: &Self, at: Address) -> Comparison;
}

impl<T: CompareGeneric> crate::show::Pair<'_, T> {
    /// The comparison that knows the most.
    pub fn __comparer(self) -> Comparer<T> {
        T::compare_generic
    }
}

/// The fallback of `Pair::__comparer`.
pub trait CompareAsDeclared<T> {
    /// The comparison that every object has.
    fn __comparer(self) -> Comparer<T>;
}

impl<T: Reflect> CompareAsDeclared<T> for crate::show::Pair<'_, T> {
    fn __comparer(self) -> Comparer<T> {
        T::__compare
    }
}

/// The body of [`assert_same_data!`]. `right` is the parent of a `whole` if it came by `Deref`.
#[track_caller]
pub fn assert_same_data<T: Object>(
    left: &T,
    right: &T,
    whole: Meta,
    compare: Comparer<T>,
    except: &[&str],
) {
    let meta = T::meta();
    let is_added =
        |it: &crate::object::meta::Attribute| !meta.lineage().any(|own| own == it.owner());
    let added: Vec<_> = whole.attributes().filter(is_added).map(|it| it.name()).collect();
    assert!(
        added.iter().all(|name| except.contains(name)),
        "a `{}` and a `{}` differ in {}, which the second declares itself.\nTo compare only the \
         parent in it, put a `*` before it.",
        meta.name(),
        whole.name(),
        quoted(added)
    );
    let mut skipped = Vec::new();
    for name in except {
        match find(meta, name) {
            Ok(attribute) => skipped.push(attribute.name()),
            Err(fault) => panic!("{fault}"),
        }
    }

    let (mut lefts, mut rights) = (String::new(), String::new());
    let (mut different, mut alike, mut unknown) = (Vec::new(), Vec::new(), Vec::new());
    let mut unbuilt = Vec::new();
    for attribute in meta.attributes().filter(|attribute| !skipped.contains(&attribute.name())) {
        let name = attribute.name();
        let guesses = GUESSES.get();
        match compare(left, right, attribute.address_in(meta)) {
            Comparison::Same if GUESSES.get() != guesses => unbuilt.push(name),
            Comparison::Same => {}
            Comparison::Alike => alike.push(name),
            Comparison::Unknown => unknown.push(name),
            Comparison::Different(left, right) => {
                different.push(name);
                alike.extend((left == right).then_some(name));
                _ = writeln!(lefts, "{name}: {left}");
                _ = writeln!(rights, "{name}: {right}");
            }
        }
    }

    let mut failure = String::new();
    if !different.is_empty() {
        let (name, diff) = (meta.name(), diff(&lefts, &rights));
        _ = writeln!(failure, "the two `{name}`s differ in {}.\n\n{diff}", quoted(different));
    }
    if !alike.is_empty() && !failure.is_empty() {
        _ = writeln!(failure, "Unequal, though they print alike: {}.", quoted(alike));
    }
    if !unknown.is_empty() {
        _ = writeln!(
            failure,
            "cannot compare {} of `{}`: the type is not `PartialEq`.\nImplement that, or add \
             `except: [{}]`.",
            quoted(&unknown),
            meta.name(),
            unknown.join(", ")
        );
    }
    if !unbuilt.is_empty() {
        _ = writeln!(
            failure,
            "the two may differ in {}: a `Lazy` in there is built on one side only.\nRead it on \
             both sides first.",
            quoted(unbuilt)
        );
    }
    assert!(failure.is_empty(), "{failure}");
}
