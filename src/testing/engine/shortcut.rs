//! The call that has nothing to decide: its rule is the first that it meets, and has no conditions.

use std::borrow::Cow;

use super::declined::Memo;
use super::harness::{Part, Testing};
use super::walk::Met;
use crate::slot::link::{Link, Top};
use crate::testing::spies::log::Selector;

/// The rule that answers the call, if that is the top layer or the newest of a live handle there.
#[inline]
pub(crate) fn outright(link: &dyn Link<Testing>, selector: Selector) -> Option<Met<'_>> {
    let Top::Layer(tag, beneath) = link.top() else { return None };
    match &tag.harness.part {
        _ if Memo::may_exist() => None,
        Part::Rule(rule) if rule.selector == selector && rule.answers_outright() => {
            let (tag, rule) = (Cow::Borrowed(tag), Cow::Borrowed(rule));
            Some(Met { tag, rule, depth: 0, beneath: None })
        }
        Part::Observers(observers) if observers.is_idle() => {
            let tag = beneath.top_tag()?;
            let Part::Live { book, .. } = &tag.harness.part else { return None };
            let rule = Cow::Owned(book.outright(selector)?);
            // The observers and the upper half of the handle's layer are above the book.
            Some(Met { tag: Cow::Borrowed(tag), rule, depth: 2, beneath: None })
        }
        _ => None,
    }
}

/// Whether the top of the stack alone shows that the rules will see the call.
#[inline]
pub(crate) fn is_surely_ruled(link: &dyn Link<Testing>, selector: Selector) -> bool {
    let Top::Layer(tag, beneath) = link.top() else { return false };
    match &tag.harness.part {
        Part::Rule(rule) => rule.selector == selector,
        Part::Observers(_) => beneath
            .top_tag()
            .is_some_and(|tag| matches!(tag.harness.part, Part::Live { is_of_mock: true, .. })),
        _ => false,
    }
}
