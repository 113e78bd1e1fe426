//! Runs the guide's code as doctests, against the example in `example.rs`.

mod example;

pub use crate::example::*;

macro_rules! chapters {
    ($($chapter:ident)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!(concat!("src/", stringify!($chapter), ".md"))]
        mod $chapter {}
    )*};
}

chapters! {
    tutorial roles layers modifiers async_roles objects inheritance metadata export factories scopes
    contracts lost_failures from_mockall limits
}
