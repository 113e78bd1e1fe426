//! One call as a tape holds it.

use std::fmt::Write;

use serde_json::{Map, Value};

/// A call, and what came of it.
#[derive(Clone, Default)]
pub(super) struct Track {
    pub(super) role: String,
    pub(super) label: Option<String>,
    pub(super) method: String,
    /// An object of the arguments by name.
    pub(super) args: Value,
    /// `None` for a future that was dropped before it finished.
    pub(super) result: Option<Value>,
    /// The `&mut` arguments as the call left them.
    pub(super) changed: Map<String, Value>,
}

impl Track {
    /// Text that is the same for two tracks only if they are equal calls.
    pub(super) fn key(&self) -> String {
        let mut key = String::with_capacity(64);
        for part in [&self.role, self.label.as_deref().unwrap_or_default(), &self.method] {
            key.push_str(part);
            key.push('\0');
        }
        canonical(&self.args, false, &mut key);
        key
    }

    /// `Role::method`, with the label if there is one.
    pub(super) fn name(&self) -> String {
        let label = self.label.as_ref().map(|label| format!(" {label:?}")).unwrap_or_default();
        format!("`{}::{}`{label}", self.role, self.method)
    }

    /// The call on one line.
    pub(super) fn text(&self) -> String {
        format!("{} with {}", self.name(), sorted(&self.args))
    }

    /// The result and the `&mut` arguments.
    pub(super) fn outcome(&self) -> Value {
        let result = self.result.iter().map(|result| ("result".to_owned(), result.clone()));
        let changed = Some(self.changed.clone()).filter(|changed| !changed.is_empty());
        Value::Object(result.chain(changed.map(|it| ("changed".to_owned(), it.into()))).collect())
    }
}

/// The value with its keys in order, which another crate's choice of features may not give.
pub(super) fn sorted(value: &Value) -> Value {
    let mut value = value.clone();
    value.sort_all_objects();
    value
}

/// The value with `7` for `7.0`, which is how a tool that has only floats may have saved it.
pub(super) fn with_integers(value: &Value) -> Value {
    match value {
        Value::Number(number) => {
            let whole = number.to_string().strip_suffix(".0").and_then(|it| it.parse().ok());
            whole.unwrap_or_else(|| value.clone())
        }
        Value::Array(items) => items.iter().map(with_integers).collect(),
        Value::Object(fields) => {
            fields.iter().map(|(name, it)| (name, with_integers(it))).collect()
        }
        _ => value.clone(),
    }
}

pub(super) fn are_equal(a: &Value, b: &Value, in_any_order: bool) -> bool {
    let [a, b] = [a, b].map(|value| {
        let mut text = String::new();
        canonical(value, in_any_order, &mut text);
        text
    });
    a == b
}

/// A sentence for two unequal values that differ only in the order of a list.
pub(super) fn note_on_order(a: &Value, b: &Value) -> &'static str {
    if !are_equal(a, b, true) {
        return "";
    }
    "Only the order of a list differs. A `HashSet` has no fixed order: use a `BTreeSet`, or \
     `ignore` it.\n"
}

/// Writes a value so that neither the order of its keys nor `1.0` for `1` makes a difference.
fn canonical(value: &Value, sorts_lists: bool, out: &mut String) {
    let text = |value| {
        let mut text = String::new();
        canonical(value, sorts_lists, &mut text);
        text
    };
    match value {
        Value::Number(number) if number.is_f64() => {
            _ = write!(out, "{},", number.as_f64().unwrap_or(f64::NAN) + 0.0);
        }
        Value::Number(number) => _ = write!(out, "{number},"),
        Value::String(text) => _ = write!(out, "\"{}:{text}", text.len()),
        Value::Array(items) if sorts_lists => {
            let mut items: Vec<_> = items.iter().map(text).collect();
            items.sort();
            _ = write!(out, "[{}]", items.concat());
        }
        Value::Array(items) => {
            out.push('[');
            for item in items {
                canonical(item, sorts_lists, out);
            }
            out.push(']');
        }
        Value::Object(fields) => {
            let mut fields: Vec<_> = fields.iter().collect();
            fields.sort_unstable_by_key(|(name, _)| *name);
            out.push('{');
            for (name, value) in fields {
                _ = write!(out, "{}:{name}", name.len());
                canonical(value, sorts_lists, out);
            }
            out.push('}');
        }
        Value::Null | Value::Bool(_) => _ = write!(out, "{value},"),
    }
}
