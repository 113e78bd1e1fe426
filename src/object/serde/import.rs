//! Reading an object's attributes through serde.

use std::fmt;
use std::sync::OnceLock;

use serde::de::{DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::export::exported;
use crate::names::{nearest, quoted, resembles};
use crate::object::builder::Assemble;
use crate::object::meta::{Attribute, Object};
use crate::object::reflect::Address;

/// Reads single attributes.
#[diagnostic::on_unimplemented(
    message = "the parent `{Self}` cannot be imported",
    note = "put `#[object(serde)]` on the parent too"
)]
pub trait Import<'de>: Object + Assemble {
    /// Reads the exported attribute at `at` into `parts`.
    ///
    /// # Errors
    ///
    /// Whatever the format reports.
    fn import_attribute<D: Deserializer<'de>>(
        parts: &mut Self::Parts,
        at: Address,
        value: D,
    ) -> Result<(), D::Error>;
}

/// The body of `Deserialize::deserialize`. `keys` keeps the list that serde wants as `'static`.
///
/// # Errors
///
/// Names every missing and unknown key, or the attribute whose value is wrong.
pub fn import<'de, T: Import<'de>, D: Deserializer<'de>>(
    keys: &'static OnceLock<Vec<&'static str>>,
    deserializer: D,
) -> Result<T, D::Error> {
    let wanted = exported(T::meta()).map_err(failure::<T, D::Error>)?;
    let keys = keys.get_or_init(|| wanted.iter().map(Attribute::key).collect());
    let reader = Reader::<T> { parts: T::no_parts(), seen: vec![false; wanted.len()], wanted };
    deserializer.deserialize_struct(T::meta().name(), keys, reader)
}

struct Reader<T: Assemble> {
    parts: T::Parts,
    wanted: Vec<Attribute>,
    seen: Vec<bool>,
}

impl<T: Object + Assemble> Reader<T> {
    fn value(&mut self, index: usize) -> Value<'_, T> {
        Value(&mut self.parts, &self.wanted[index])
    }

    fn finish<E: Error>(self, unknown: &[String]) -> Result<T, E> {
        let unseen = || self.wanted.iter().zip(&self.seen).filter(|(_, seen)| !**seen);
        let missing: Vec<_> = unseen().filter(|(attribute, _)| attribute.is_required()).collect();
        let mut faults = Vec::new();
        if !missing.is_empty() {
            faults.push(format!("missing {}", quoted(missing.iter().map(|(key, _)| key.key()))));
        }
        for key in unknown {
            let names = unseen().map(|(attribute, _)| attribute.key());
            let near = nearest(key, names.filter(|name| resembles(key, name)));
            faults.push(match (T::meta().attribute(key), near) {
                (Some(renamed), _) if renamed.is_exported() => {
                    format!("`{key}` is renamed, so its key is `{}`", renamed.key())
                }
                (Some(_), _) => format!("`{key}` is `no_export`, so it is not imported"),
                (None, Some(near)) => format!("unknown key `{key}` (did you mean `{near}`?)"),
                (None, None) => format!("unknown key `{key}`"),
            });
        }
        if !faults.is_empty() {
            return Err(failure::<T, E>(faults.join("; ")));
        }
        let object = T::create(self.parts, T::presets(), false).map_err(|name| {
            failure::<T, E>(format_args!("`{name}` is not part of the export and has no default"))
        })?;
        object.check().map_err(failure::<T, E>)?;
        Ok(object)
    }
}

fn failure<T: Object, E: Error>(fault: impl fmt::Display) -> E {
    E::custom(format_args!("cannot import `{}`: {fault}", T::meta().name()))
}

impl<'de, T: Import<'de>> Visitor<'de> for Reader<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the attributes of `{}`", T::meta().name())
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<T, A::Error> {
        let mut unknown = Vec::new();
        while let Some(key) = map.next_key_seed(Key(&self.wanted))? {
            let Some(index) = self.wanted.iter().position(|wanted| wanted.key() == key) else {
                map.next_value::<IgnoredAny>()?;
                unknown.push(key);
                continue;
            };
            if std::mem::replace(&mut self.seen[index], true) {
                return Err(failure::<T, _>(format_args!("`{key}` is given twice")));
            }
            map.next_value_seed(self.value(index))?;
        }
        self.finish(&unknown)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut seq: A) -> Result<T, A::Error> {
        for index in 0..self.wanted.len() {
            if seq.next_element_seed(self.value(index))?.is_none() {
                break;
            }
            self.seen[index] = true;
        }
        self.finish(&[])
    }
}

struct Value<'a, T: Assemble>(&'a mut T::Parts, &'a Attribute);

impl<'de, T: Import<'de>> DeserializeSeed<'de> for Value<'_, T> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, value: D) -> Result<(), D::Error> {
        let Self(parts, attribute) = self;
        T::import_attribute(parts, attribute.address_in(T::meta()), value)
            .map_err(|error| named::<T, _>(attribute, error))
    }
}

/// Puts the attribute's name in front of an error about its value.
///
/// serde can add to an error only by making a new one from its text. So this leaves alone an error
/// of the format itself, such as an early end, and one that has a place inside the value. The format
/// gives the new error the place of the value as it passes.
fn named<T: Object, E: Error>(attribute: &Attribute, error: E) -> E {
    const ABOUT_A_VALUE: [&str; 9] = [
        "invalid type",
        "invalid value",
        "invalid length",
        "unknown variant",
        "unknown field",
        "missing field",
        "duplicate field",
        "cannot import",
        // The csv crate parses numbers itself.
        "field ",
    ];
    let text = error.to_string();
    let is_only_text = || format!("{error:?}") == format!("{:?}", E::custom(&text));
    if ABOUT_A_VALUE.iter().any(|start| text.starts_with(start))
        && (attribute.is_scalar() || is_only_text())
    {
        return failure::<T, E>(format_args!(
            "attribute `{}`: {}",
            attribute.key(),
            text.trim_end()
        ));
    }
    error
}

/// A struct's key. Some formats give those only as identifiers, and some by their position.
struct Key<'a>(&'a [Attribute]);

impl<'de> DeserializeSeed<'de> for Key<'_> {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, key: D) -> Result<String, D::Error> {
        key.deserialize_identifier(self)
    }
}

impl Visitor<'_> for Key<'_> {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an attribute's name")
    }

    fn visit_str<E>(self, key: &str) -> Result<String, E> {
        Ok(key.to_owned())
    }

    fn visit_u64<E>(self, position: u64) -> Result<String, E> {
        let attribute = usize::try_from(position).ok().and_then(|position| self.0.get(position));
        Ok(attribute.map_or_else(|| position.to_string(), |it| it.key().to_owned()))
    }

    fn visit_bytes<E>(self, key: &[u8]) -> Result<String, E> {
        Ok(String::from_utf8_lossy(key).into_owned())
    }
}
