//! Runs the guide's code as doctests, against the article and its tax. Tests and examples share those.

mod example;
mod simple_tax;

pub use crate::example::*;
pub use crate::simple_tax::SimpleTax;

macro_rules! chapters {
    ($($chapter:ident)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!(concat!("src/", stringify!($chapter), ".md"))]
        mod $chapter {}
    )*};
}

chapters! {
    mocking rules spies async_roles functions lost_failures slots roles layers scopes contracts objects
    factories inheritance metadata export tapes sweeps recipes from_mockall limits
}
