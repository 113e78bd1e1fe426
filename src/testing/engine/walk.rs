//! The rules that a call meets on its way down a stack, and what it meets last.

use std::borrow::Cow;
use std::sync::Arc;

use super::book::{Edition, Page};
use super::declined::Memo;
use super::harness::{Part, TestTag, Testing};
use super::rule::{Effect, InstalledRule};
use super::step::Turn;
use crate::slot::link::{Link, Top};
use crate::slot::role::{MethodId, Reach, misrouted};
use crate::testing::spies::log::Selector;

/// A rule on the way, and the layer that it is in.
#[derive(Clone)]
pub(crate) struct Met<'a> {
    pub(crate) tag: Cow<'a, Arc<TestTag>>,
    pub(crate) rule: Cow<'a, Arc<InstalledRule>>,
    /// How many links down the layer is.
    pub(crate) depth: usize,
    /// For a live handle's around, the handle's older rules.
    pub(crate) beneath: Option<Arc<Edition>>,
}

impl Met<'_> {
    /// The turn of its action.
    #[inline]
    pub(crate) fn action(&self, method: MethodId) -> Turn<'_> {
        let (step, depth) = match &self.rule.effect {
            Effect::Answers(step) | Effect::MayFail(_, step) => (step, self.depth),
            Effect::Around(step) => (step, self.depth + usize::from(self.beneath.is_none())),
            _ => misrouted(),
        };
        Turn::new(step, method, depth)
    }

    pub(crate) fn into_owned(self) -> Met<'static> {
        let Self { tag, rule, depth, beneath } = self;
        Met {
            tag: Cow::Owned(tag.into_owned()),
            rule: Cow::Owned(rule.into_owned()),
            depth,
            beneath,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Walk<'a> {
    link: &'a dyn Link<Testing>,
    depth: usize,
    selector: Selector,
    /// `None` walks past every double.
    reach: Option<Reach>,
    /// What is left of a live handle's rules, and their layer.
    pages: Option<(Arc<Page>, &'a Arc<TestTag>)>,
    reads_books: bool,
}

impl<'a> Walk<'a> {
    #[inline]
    pub(crate) fn new(
        link: &'a dyn Link<Testing>,
        selector: Selector,
        reach: Option<Reach>,
        reads_books: bool,
    ) -> Self {
        Self { link, depth: 0, selector, reach, pages: None, reads_books }
    }

    /// The layer at which the rules have run out, or `None` for the bottom of the stack.
    #[inline]
    pub(crate) fn end(&self) -> Option<&'a Arc<TestTag>> {
        self.link.top_tag()
    }
}

impl<'a> Iterator for Walk<'a> {
    type Item = Met<'a>;

    #[inline]
    fn next(&mut self) -> Option<Met<'a>> {
        loop {
            if let Some((page, tag)) = self.pages.take() {
                self.pages = page.older.clone().map(|older| (older, tag));
                if page.rule.selector == self.selector {
                    let rule = Cow::Owned(Arc::clone(&page.rule));
                    let (depth, beneath) = (self.depth - 1, page.beneath.clone());
                    return Some(Met { tag: Cow::Borrowed(tag), rule, depth, beneath });
                }
                continue;
            }
            let Top::Layer(tag, beneath) = self.link.top() else { return None };
            match &tag.harness.part {
                Part::Rule(rule) if rule.selector == self.selector => {
                    let (tag, rule, depth) = (Cow::Borrowed(tag), Cow::Borrowed(rule), self.depth);
                    (self.link, self.depth) = (beneath, depth + 1);
                    return Some(Met { tag, rule, depth, beneath: None });
                }
                Part::Book(book) if self.reads_books => {
                    let newest = match self.depth {
                        0 => book.resumed(
                            self.selector.method,
                            Memo::current().and_then(|it| it.edition.clone()),
                        ),
                        _ => book.newest(self.selector.method),
                    };
                    self.pages = newest.map(|page| (page, tag));
                }
                Part::Rule(_) | Part::Live { .. } | Part::Book(_) | Part::Observers(_) => {}
                Part::Forbidden | Part::Unstubbed => return None,
                _ if self.reach.is_some_and(|reach| tag.stops(reach)) => return None,
                _ => {}
            }
            (self.link, self.depth) = (beneath, self.depth + 1);
        }
    }
}
