use std::fmt;

use super::attribute::{Attribute, AttributeKind};
use super::reflect::{ObjectInfo, SlotInfo};
use crate::{Counter, Location, Object};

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
