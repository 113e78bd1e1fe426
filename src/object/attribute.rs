use std::fmt;

use super::meta::Meta;
use super::read_only::{NotReadOnly, reasons};
use super::reflect::{Address, AttributeInfo, View};
use crate::show::Shown;
use crate::{Counter, Object};

/// One data attribute of an object. [`Meta`] lists them.
#[derive(Clone, Copy)]
pub struct Attribute {
    owner: Meta,
    info: &'static AttributeInfo,
    kind: AttributeKind,
}

/// Where an attribute's value comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AttributeKind {
    /// The builder insists on it.
    Required,
    /// It has a default, or is an `Option`.
    Optional,
    /// It is built at first read.
    Lazy,
    /// It is a [`Counter`].
    Counter,
}

impl Attribute {
    pub(crate) fn new(owner: Meta, info: &'static AttributeInfo) -> Self {
        Self { owner, info, kind: info.kind }
    }

    /// The attribute as `child` has it, which may have given it a default.
    pub(crate) fn inherited_by(mut self, child: Meta) -> Self {
        if self.is_required() && child.0.presets.contains(&self.name()) {
            self.kind = AttributeKind::Optional;
        }
        self
    }

    /// The field's name.
    pub fn name(&self) -> &'static str {
        self.info.name
    }

    /// The field's doc comment, or the empty string.
    pub fn doc(&self) -> &'static str {
        self.info.doc
    }

    /// The type as written. For a `Lazy<T>` it is `T`.
    pub fn type_name(&self) -> &'static str {
        self.info.ty
    }

    /// The object that declares the field.
    pub fn owner(&self) -> Meta {
        self.owner
    }

    /// Where the value comes from.
    pub fn kind(&self) -> AttributeKind {
        self.kind
    }

    /// Whether the builder insists on a value.
    pub fn is_required(&self) -> bool {
        self.kind == AttributeKind::Required
    }

    /// The reader's name; a `bare` attribute has none.
    pub fn reader(&self) -> Option<&'static str> {
        self.info.reader
    }

    /// The writer's name, if it has one.
    pub fn writer(&self) -> Option<&'static str> {
        self.info.writer
    }

    /// Whether it has a reader and nothing known can change it.
    pub fn is_read_only(&self) -> bool {
        self.why_not_read_only().next().is_none()
    }

    /// Whether something known can change it. A `bare` attribute may be neither this nor read-only.
    pub fn is_writable(&self) -> bool {
        self.why_not_read_only().any(|reason| reason != NotReadOnly::NoReader)
    }

    /// Every reason that it is not read-only.
    pub fn why_not_read_only(&self) -> impl Iterator<Item = NotReadOnly> + use<> {
        reasons(self.info).into_iter()
    }

    /// False with `#[attr(no_export)]`.
    pub fn is_exported(&self) -> bool {
        self.info.exported
    }

    /// Its `#[attr(tag = ..)]` markers.
    pub fn tags(&self) -> &'static [&'static str] {
        self.info.tags
    }

    /// Whether it has this marker.
    pub fn has_tag(&self, tag: impl AsRef<str>) -> bool {
        self.tags().contains(&tag.as_ref())
    }

    /// Its value on `object`, if its type is `V`. A lazy one is built.
    ///
    /// # Panics
    ///
    /// If `object` neither is the attribute's owner nor extends it.
    #[track_caller]
    pub fn value<'a, V: 'static>(&self, object: &'a (impl Object + 'static)) -> Option<&'a V> {
        object.__any(self.address_in(meta_of(object))).downcast_ref()
    }

    /// The `Debug` text of its value on `object`, if its type has one. A lazy one is built.
    ///
    /// # Panics
    ///
    /// If `object` neither is the attribute's owner nor extends it.
    #[track_caller]
    pub fn text(&self, object: &impl Object) -> Option<String> {
        match object.__view(self.address_in(meta_of(object))) {
            View::Value(Shown::Opaque(_)) => None,
            View::Value(shown) => Some(format!("{shown:?}")),
            View::Counter(counter) => Some(counter.to_string()),
        }
    }

    pub(crate) fn counter<'a>(&self, object: &'a impl Object) -> Option<&'a Counter> {
        match object.__view(self.address_in(meta_of(object))) {
            View::Counter(counter) => Some(counter),
            View::Value(_) => None,
        }
    }

    #[track_caller]
    pub(crate) fn address_in(&self, object: Meta) -> Address {
        let Some(depth) = object.lineage().position(|meta| meta == self.owner) else {
            panic!(
                "`{self}` was read from a `{}`, which does not have it.\nTake the attribute from \
                 `{0}::meta()`.",
                object.name()
            )
        };
        Address(depth, self.name())
    }
}

fn meta_of<T: Object>(_: &T) -> Meta {
    T::meta()
}

/// Prints as `Owner.name`.
impl fmt::Display for Attribute {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.owner.name(), self.name())
    }
}

impl fmt::Debug for Attribute {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}: {}", self.type_name())
    }
}
