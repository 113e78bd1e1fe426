//! An object's metadata. An object has a [`Meta`], which lists [`Attribute`]s, which read objects.

use std::fmt;

use super::read_only::{NotReadOnly, reasons};
use super::reflect::{Address, AttributeInfo, AttributeKind, ObjectInfo, Reflect, SlotInfo, View};
use crate::cell::counter::Counter;
use crate::location::Location;
use crate::show::Shown;

/// A struct with `#[derive(Object)]`. Only the derive implements this.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a rolecall object",
    note = "add `#[derive(Object)]` to the struct"
)]
pub trait Object: Reflect {
    /// The struct's attributes and slots. It needs no instance.
    fn meta() -> Meta {
        Meta(Self::__INFO)
    }
}

/// What a struct with `#[derive(Object)]` declares. [`Object::meta`] gives it.
///
/// ```
/// # use rolecall::prelude::*;
/// #[derive(Object)]
/// struct Article {
///     /// In cents.
///     price: u64,
///     #[attr(rw, default = 1)]
///     quantity: u32,
/// }
///
/// let price = Article::meta().attribute("price").unwrap();
/// assert_eq!((price.doc(), price.type_name()), ("In cents.", "u64"));
/// assert!(price.is_read_only() && price.is_required());
///
/// let article = Article::builder().price(100).build();
/// assert_eq!(price.value::<u64>(&article), Some(&100));
/// ```
#[derive(Clone, Copy)]
pub struct Meta(pub(crate) &'static ObjectInfo);

impl Meta {
    /// The struct's name.
    pub fn name(&self) -> &'static str {
        self.0.name
    }

    /// The struct's doc comment.
    pub fn doc(&self) -> &'static str {
        self.0.doc
    }

    /// Where the struct is declared.
    pub fn location(&self) -> Location {
        self.0.location
    }

    /// The object that this one extends.
    pub fn parent(&self) -> Option<Self> {
        self.0.parent.map(Self)
    }

    /// The data attributes: inherited ones first, each object's in declaration order. One that a
    /// child redeclares is listed once, as the child's.
    pub fn attributes(&self) -> impl Iterator<Item = Attribute> + use<> {
        let mut all = Vec::new();
        if let Some(parent) = self.parent() {
            let is_own = |name| self.0.attributes.iter().any(|own| own.name == name);
            let inherited = parent.attributes().filter(|attribute| !is_own(attribute.name()));
            all.extend(inherited.map(|attribute| attribute.inherited_by(*self)));
        }
        all.extend(self.own_attributes());
        all.into_iter()
    }

    /// The data attributes that this struct declares itself.
    pub fn own_attributes(&self) -> impl Iterator<Item = Attribute> + use<> {
        let owner = *self;
        self.0.attributes.iter().map(move |info| Attribute::new(owner, info))
    }

    /// The attributes that the builder insists on.
    pub fn required_attributes(&self) -> impl Iterator<Item = Attribute> + use<> {
        self.attributes_of_kind(AttributeKind::Required)
    }

    /// The attributes of one kind.
    pub fn attributes_of_kind(
        &self,
        kind: AttributeKind,
    ) -> impl Iterator<Item = Attribute> + use<> {
        self.attributes().filter(move |attribute| attribute.kind() == kind)
    }

    /// The attributes with this `#[attr(tag = ..)]`. An enum of your own tags can stand for the
    /// string, through `AsRef<str>`.
    pub fn attributes_tagged<T: AsRef<str>>(
        &self,
        tag: T,
    ) -> impl Iterator<Item = Attribute> + use<T> {
        self.attributes().filter(move |attribute| attribute.has_tag(&tag))
    }

    /// The attribute with this name, here or in a parent.
    pub fn attribute(&self, name: &str) -> Option<Attribute> {
        self.attributes().find(|attribute| attribute.name() == name)
    }

    /// The counters of `object`, each with its attribute.
    pub fn counters<'a, T: Object>(
        &self,
        object: &'a T,
    ) -> impl Iterator<Item = (Attribute, &'a Counter)> + use<'a, T> {
        self.attributes_of_kind(AttributeKind::Counter)
            .filter_map(|attribute| Some((attribute, attribute.counter(object)?)))
    }

    /// The slots, inherited ones first.
    pub fn slots(&self) -> impl Iterator<Item = SlotMeta> + use<> {
        let mut lineage: Vec<_> = self.lineage().collect();
        lineage.reverse();
        lineage
            .into_iter()
            .flat_map(|owner| owner.0.slots.iter().map(move |info| SlotMeta { owner, info }))
    }

    /// This object, then its parents.
    pub(crate) fn lineage(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), Self::parent)
    }
}

/// Equal when they describe the same struct, whatever its type arguments.
impl PartialEq for Meta {
    fn eq(&self, other: &Self) -> bool {
        (self.name(), self.location()) == (other.name(), other.location())
    }
}

impl Eq for Meta {}

impl fmt::Debug for Meta {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Meta")
            .field("name", &self.name())
            .field("attributes", &self.attributes().collect::<Vec<_>>())
            .field("slots", &self.slots().collect::<Vec<_>>())
            .finish()
    }
}

/// A slot field of an object.
#[derive(Clone, Copy)]
pub struct SlotMeta {
    owner: Meta,
    info: &'static SlotInfo,
}

impl SlotMeta {
    /// The field's name.
    pub fn name(&self) -> &'static str {
        self.info.name
    }

    /// The field's doc comment.
    pub fn doc(&self) -> &'static str {
        self.info.doc
    }

    /// The name of the role's trait.
    pub fn role(&self) -> &'static str {
        self.info.role.name
    }

    /// The object that declares the field.
    pub fn owner(&self) -> Meta {
        self.owner
    }

    /// Whether the field has `#[slot(handles)]`.
    pub fn is_handled(&self) -> bool {
        self.info.handles
    }

    /// Whether the field has `#[slot(required)]`.
    pub fn is_required(&self) -> bool {
        self.info.required
    }
}

impl fmt::Debug for SlotMeta {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}: {}Slot", self.owner.name(), self.name(), self.role())
    }
}

/// One data attribute of an object. [`Meta`] lists them.
#[derive(Clone, Copy)]
pub struct Attribute {
    owner: Meta,
    info: &'static AttributeInfo,
    kind: AttributeKind,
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

    /// Its name in an export, which `rename` and `rename_all` change.
    pub fn key(&self) -> &'static str {
        self.info.key
    }

    /// Whether it is a number, a string or the like, and so has no parts.
    #[cfg(feature = "serde")]
    pub(crate) fn is_scalar(&self) -> bool {
        let ty = (self.info.resolved_ty)();
        ty.chars().all(|c| c.is_alphanumeric() || c == '&') || ty == std::any::type_name::<String>()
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

/// The metadata of a value's type.
pub fn meta_of<T: Object>(_: &T) -> Meta {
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
