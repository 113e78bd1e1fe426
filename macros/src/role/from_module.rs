//! `#[role(Name)]` on a module: a trait with a method for each of its public functions.
//!
//! Without `testing` the functions stay as written. With it, each body moves to an associated
//! function of the same name, and the function first asks whether a scope doubles it.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{
    FnArg, GenericArgument, Item, ItemFn, ItemMod, ItemTrait, PathArguments, ReturnType, Signature,
    Type, Visibility, parse_quote,
};

use super::emit::signature;
use super::from_impl::{declare, is_exposed};
use super::lifetimes::{self, Depth, is_elided, lifetime};
use super::model::{Method, Role};
use crate::syntax::types::{last_name, mentions};
use crate::syntax::{attrs, generated, plain};

/// The type that stands for the real functions, and is the slot's default.
pub(super) fn real_type(name: &Ident) -> Ident {
    generated(&format!("Real{}", plain(name)), name)
}

/// A `const fn` must stay one, and an `impl Trait` result would borrow from the call's slot.
fn is_doubled(function: &ItemFn) -> bool {
    let ItemFn { vis, sig, .. } = function;
    is_exposed(vis, sig) && sig.constness.is_none() && !mentions(&sig.output, "impl")
}

pub(super) fn to_trait(name: &Ident, module: &ItemMod) -> syn::Result<ItemTrait> {
    let items = module.content.iter().flat_map(|(_, items)| items);
    let methods = items.filter_map(|item| match item {
        Item::Fn(function) if is_doubled(function) => {
            Some(declare(&function.attrs, &with_receiver(&function.sig)))
        }
        _ => None,
    });
    let methods: Vec<_> = methods.collect();
    if methods.is_empty() {
        let advice = "this module has no `pub fn` to make a role of; make one `pub`";
        return Err(syn::Error::new_spanned(&module.ident, advice));
    }
    let doc = format!("The public functions of `{}`, as a role.", module.ident);
    syn::parse2(quote! {
        #[doc = #doc]
        #[allow(private_interfaces, async_fn_in_trait, unreachable_pub)]
        pub trait #name { #(#methods)* }
    })
}

/// Adds `&self`. An elided lifetime in the result would then be that of `self`, so it gets a name.
fn with_receiver(sig: &Signature) -> Signature {
    let mut sig = sig.clone();
    if let ReturnType::Type(_, output) = &mut sig.output {
        if let Type::Path(ty) = &mut **output {
            let is_cow = last_name(&ty.path) == "Cow";
            let last = ty.path.segments.last_mut().map(|segment| &mut segment.arguments);
            if let (true, Some(PathArguments::AngleBracketed(it))) = (is_cow, last) {
                if it.args.len() == 1 {
                    it.args.insert(0, GenericArgument::Lifetime(lifetime("'_")));
                }
            }
        }
        if lifetimes::of(output).iter().any(is_elided) {
            let (fresh, mut input) = (lifetime("'input"), None);
            for param in &mut sig.inputs {
                let FnArg::Typed(param) = param else { continue };
                lifetimes::rewrite(&mut param.ty, Depth::Signature, &mut |found| {
                    input.insert(if is_elided(found) { &fresh } else { found }.clone()).clone()
                });
            }
            let input = input.unwrap_or_else(|| lifetime("'static"));
            lifetimes::rewrite(output, Depth::Signature, &mut |found| {
                if is_elided(found) { &input } else { found }.clone()
            });
            if input == fresh {
                sig.generics.params.insert(0, parse_quote!(#fresh));
            }
        }
    }
    sig.inputs.insert(0, parse_quote!(&self));
    sig
}

/// The module with the role's items in it, and those items beside it too.
pub(super) fn emit(role: &Role, items: &TokenStream, mut module: ItemMod) -> TokenStream {
    let (name, real) = (&role.item.ident, real_type(&role.item.ident));
    let Some((_, content)) = &mut module.content else { return module.into_token_stream() };
    let functions = content.iter_mut().filter_map(|item| match item {
        Item::Fn(function) if is_doubled(function) => Some(function),
        _ => None,
    });
    let moved: Vec<_> = if role.features.testing {
        functions.zip(&role.methods).map(|(it, method)| divert(role, it, method)).collect()
    } else {
        Vec::new()
    };
    let methods = role.methods.iter().map(|method| {
        let (name, home) =
            (method.name(), if moved.is_empty() { quote!(self) } else { quote!(#real) });
        signature::forwarder(role, method, &quote!(#home::#name), &quote!())
    });
    content.push(Item::Verbatim(quote! {
        #items

        /// The real functions, as the default of the role's slot.
        #[doc(hidden)]
        #[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::marker::Copy, ::core::default::Default)]
        #[allow(unreachable_pub)]
        pub struct #real;

        impl #real { #(#moved)* }

        #[allow(deprecated, clippy::all, clippy::pedantic, clippy::nursery)]
        impl #name for #real { #(#methods)* }
    }));
    let (vis, path, text) = (&module.vis, &module.ident, plain(name));
    let beside = [
        format_ident!("{text}Slot"),
        format_ident!("{text}Around"),
        format_ident!("Handles{text}"),
    ];
    let conditions = attrs::named(&module.attrs, &["cfg"]);
    quote! {
        #module
        #conditions
        #[allow(unused_imports)]
        #vis use #path::{#name, #(#beside),*};
    }
}

/// Makes the function go through the scopes, and returns it as it was.
fn divert(role: &Role, function: &mut ItemFn, method: &Method) -> TokenStream {
    const OUTER: [&str; 4] = ["doc", "deprecated", "must_use", "track_caller"];
    let mut real = ItemFn { vis: Visibility::Inherited, ..function.clone() };
    real.attrs.retain(|attr| !OUTER[..3].iter().any(|name| attr.path().is_ident(name)));

    for (input, name) in function.sig.inputs.iter_mut().zip(method.names()) {
        if let FnArg::Typed(param) = input {
            *param.pat = parse_quote!(#name);
        }
    }
    let (krate, role_name, name) = (&role.krate, &role.item.ident, method.name());
    let (slot, home) = (format_ident!("{}Slot", plain(role_name)), real_type(role_name));
    let (args, turbofish) = (method.names(), signature::turbofish(method));
    let (args, wait) = (quote!(#(#args),*), method.awaits().then(|| quote!(.await)));
    let (conditions, outer) = (&method.conditions, attrs::named(&function.attrs, &OUTER));
    let ItemFn { vis, sig, .. } = &*function;
    *function = parse_quote! {
        #conditions #outer
        #[allow(deprecated, clippy::all, clippy::pedantic, clippy::nursery)]
        #vis #sig {
            match #krate::__private::api::function_slot(::core::option::Option::Some(|| #slot::from(#home))) {
                ::core::option::Option::None => #home::#name #turbofish(#args) #wait,
                ::core::option::Option::Some(__slot) => #role_name::#name #turbofish(&__slot, #args) #wait,
            }
        }
    };
    // The lints that suit a public function do not suit a private one.
    quote!(#[allow(clippy::unnecessary_wraps, clippy::self_named_constructors)] #real)
}
