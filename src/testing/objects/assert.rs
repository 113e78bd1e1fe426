//! Assertions on an object's metadata.

use crate::names::{nearest, quoted};
use crate::object::meta::{Attribute, Meta};
use crate::object::reflect::AttributeKind;

/// Asserts that the named attributes of an object are read-only, or all of them if none is named.
///
/// Read-only means that the attribute has a reader and that nothing can change it: no writer, `pub`
/// field, counter, mutating delegation or known interior-mutable type.
///
/// ```
/// # use rolecall::prelude::*;
/// #[derive(Object)]
/// struct Article {
///     name: String,
///     price: u64,
///     #[attr(rw, default = 1)]
///     quantity: u32,
/// }
///
/// assert_read_only!(Article, name, price);
/// assert_writable!(Article, quantity);
/// assert_required!(Article, name, price);
/// ```
#[macro_export]
macro_rules! assert_read_only {
    ($($input:tt)*) => { $crate::__assert_attributes!(ReadOnly, $($input)*) };
}

/// Asserts that something can change the named attributes, or all of them if none is named.
///
/// See [`assert_read_only!`] for an example.
#[macro_export]
macro_rules! assert_writable {
    ($($input:tt)*) => { $crate::__assert_attributes!(Writable, $($input)*) };
}

/// Asserts that the builder insists on the named attributes, or on all of them if none is named.
///
/// See [`assert_read_only!`] for an example.
#[macro_export]
macro_rules! assert_required {
    ($($input:tt)*) => { $crate::__assert_attributes!(Required, $($input)*) };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __assert_attributes {
    ($property:ident, $object:ty $(, $name:ident)* $(,)?) => {
        $crate::__private::api::Property::$property
            .assert(<$object as $crate::Object>::meta(), &[$(::core::stringify!($name)),*])
    };
}

/// What an assertion says of attributes.
#[derive(Clone, Copy)]
pub enum Property {
    /// [`assert_read_only!`].
    ReadOnly,
    /// [`assert_writable!`].
    Writable,
    /// [`assert_required!`].
    Required,
}

impl Property {
    /// Asserts it of the named attributes, or of all.
    #[track_caller]
    pub fn assert(self, object: Meta, names: &[&str]) {
        let mut faults = Vec::new();
        if names.is_empty() {
            assert!(
                object.attributes().next().is_some(),
                "`{}` has no data attribute, so this assertion proves nothing.",
                object.name()
            );
            faults.extend(object.attributes().filter_map(|attribute| self.fault(attribute)));
        }
        for name in names {
            faults.extend(find(object, name).map_or_else(Some, |attribute| self.fault(attribute)));
        }
        assert!(faults.is_empty(), "{}", faults.join("\n"));
    }

    fn fault(self, attribute: Attribute) -> Option<String> {
        match self {
            Self::ReadOnly => read_only_faults(attribute),
            Self::Writable => (!attribute.is_writable()).then(|| {
                format!(
                    "`{attribute}` is not writable: it has no writer. Declare it `#[attr(rw)]`."
                )
            }),
            Self::Required => {
                let reason = match attribute.kind() {
                    AttributeKind::Required => return None,
                    AttributeKind::Optional => "it has a default",
                    AttributeKind::Lazy => "it is lazy",
                    AttributeKind::Counter => "it is a counter",
                };
                Some(format!("`{attribute}` is not required: {reason}."))
            }
        }
    }
}

pub(crate) fn read_only_faults(attribute: Attribute) -> Option<String> {
    let reasons: Vec<_> = attribute.why_not_read_only().map(|reason| reason.to_string()).collect();
    (!reasons.is_empty())
        .then(|| format!("`{attribute}` is not read-only: {}.", reasons.join(", and ")))
}

/// The attribute that a test names, or what to tell the test.
pub(super) fn find(object: Meta, name: &str) -> Result<Attribute, String> {
    let name = name.strip_prefix("r#").unwrap_or(name);
    object.attribute(name).ok_or_else(|| {
        let known = || object.attributes().map(|attribute| attribute.name());
        let advice = match nearest(name, known()) {
            _ if object.slots().any(|slot| slot.name() == name) => {
                "That is a slot, not data.".to_owned()
            }
            Some(near) => format!("Did you mean `{near}`? It has {}.", quoted(known())),
            None => "It has none at all.".to_owned(),
        };
        format!("`{}` has no attribute `{name}`. {advice}", object.name())
    })
}
