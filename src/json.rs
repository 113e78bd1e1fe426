//! `serde_json::Value` as the stand-in for a method's own serde types.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::names::short_name_of;
use crate::slot::role::MethodId;

/// An argument of `method`, as a double gets it.
pub fn to_json<T: Serialize + ?Sized>(method: MethodId, argument: &T) -> Value {
    serde_json::to_value(argument).unwrap_or_else(|error| {
        panic!(
            "`{method}` was given a `{}`, which cannot be passed to a double as JSON: {error}.\nMake \
             the double's type the slot's default, which gets the value itself.",
            short_name_of::<T>()
        )
    })
}

/// A double's result, as the caller of `method` wants it.
pub fn from_json<T: DeserializeOwned>(method: MethodId, result: &Value) -> T {
    T::deserialize(result).unwrap_or_else(|error| {
        panic!(
            "the caller of `{method}` wants a `{}`, and the JSON that the double gave is none: \
             {error}.\nChange the double's answer, or record its tape again.",
            short_name_of::<T>()
        )
    })
}
