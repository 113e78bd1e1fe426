use super::context::Cx;
use proc_macro2::TokenStream;
pub(super) fn impls(_: &Cx<'_>) -> TokenStream {
    TokenStream::new()
}
