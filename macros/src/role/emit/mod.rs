//! From a [`Role`] to tokens.
//!
//! The slot and the two traits are emitted beside the user's trait. Everything else is inside an
//! anonymous constant, where `__p` is the runtime's private module.

mod around;
mod call;
mod closures;
mod dispatch;
mod doubles;
mod handles;
mod modifiers;
mod plain;
mod production;
mod signature;
mod slot;
mod spies;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::Path;

use self::production::Absence;
use super::model::{Method, Role};
use super::selves::Reown;
use crate::syntax::{attrs, generated, plain, visibility};

pub(super) fn all(role: &Role) -> TokenStream {
    let cx = Cx::new(role);
    let declaration = role.foreign.is_none().then(|| super::send::declaration(role));
    let (slot, around, handles) =
        (slot::declaration(&cx), around::declaration(&cx), handles::declaration(&cx));
    let hidden = [
        slot::impls(&cx),
        production::impls(&cx),
        doubles::impls(&cx),
        dispatch::impls(&cx),
        handles::impls(&cx),
        modifiers::impls(&cx),
    ];
    let Cx { private, lints, .. } = &cx;
    quote! {
        #declaration
        #slot
        #around
        #handles
        #lints
        const _: () = {
            use #private as __p;
            #(#hidden)*
        };
    }
}

/// A role, and the names and lists that all its emitters use.
struct Cx<'a> {
    role: &'a Role,
    /// The path of the runtime's private module.
    private: TokenStream,
    vis: syn::Visibility,
    /// What the trait allows, and what its copies need allowed.
    lints: TokenStream,
    name: String,
    slot_name: Ident,
    around_name: Ident,
    handles_name: Ident,
    absence: Absence,
    /// The role's generic parameters, arguments and `where` clause, each ending in a comma.
    params: &'a TokenStream,
    args: &'a TokenStream,
    predicates: &'a TokenStream,
    /// The `where` clause, and `'static` on each type parameter.
    static_predicates: TokenStream,
    /// `+ Send + Sync`, unless the role is local.
    threads: TokenStream,
}

impl<'a> Cx<'a> {
    fn new(role: &'a Role) -> Self {
        let (krate, ident, generics) = (&role.krate, &role.item.ident, &role.generics);
        let name = plain(ident);
        let mut lints = attrs::conditions(&role.item.attrs);
        let members = role
            .methods
            .iter()
            .map(|it| &it.declared.attrs)
            .chain(role.consts.iter().map(|it| &it.attrs));
        let mut all_attrs =
            members.chain(role.types.iter().map(|it| &it.attrs)).chain([&role.item.attrs]);
        if all_attrs.any(|attrs| !attrs::named(attrs, &["deprecated"]).is_empty()) {
            lints.extend(quote!(#[allow(deprecated)]));
        }
        lints.extend(quote!(#[allow(clippy::all, clippy::pedantic, clippy::nursery)]));
        let (predicates, types) =
            (&generics.predicates, role.item.generics.type_params().map(|it| &it.ident));
        Self {
            role,
            private: quote!(#krate::__private),
            vis: visibility(&role.item.vis),
            lints,
            slot_name: generated(&format!("{name}Slot"), ident),
            around_name: generated(&format!("{name}Around"), ident),
            handles_name: generated(&format!("Handles{name}"), ident),
            name,
            absence: Absence::of(role),
            params: &generics.params,
            args: &generics.args,
            predicates,
            static_predicates: quote!(#predicates #(#types: 'static,)*),
            threads: if role.local { quote!() } else { quote!(+ __p::Send + __p::Sync) },
        }
    }

    /// The slot over `production`.
    fn slot_of(&self, production: impl ToTokens) -> TokenStream {
        let Self { slot_name, args, .. } = self;
        quote!(#slot_name<#args #production>)
    }

    /// The slot over `__D`.
    fn slot(&self) -> TokenStream {
        self.slot_of(quote!(__D))
    }

    /// The slot with no default.
    fn key(&self) -> TokenStream {
        self.slot_of(production::no_default(self))
    }

    /// The role's trait, with its arguments.
    fn role_trait(&self) -> TokenStream {
        self.with_args(self.trait_name(), &quote!())
    }

    fn trait_name(&self) -> TokenStream {
        self.role
            .foreign
            .as_ref()
            .map_or_else(|| self.role.item.ident.to_token_stream(), Path::to_token_stream)
    }

    fn with_args(&self, name: impl ToTokens, more: &TokenStream) -> TokenStream {
        let args = self.args;
        if args.is_empty() && more.is_empty() { quote!(#name) } else { quote!(#name<#args #more>) }
    }

    /// The trait `name` as a bound, with each associated type equal to `owner`'s.
    fn agreeing(&self, name: impl ToTokens, owner: &TokenStream) -> TokenStream {
        let types = self.role.bound_types().map(|ty| &ty.ident);
        self.with_args(name, &quote!(#(#types = #owner::#types,)*))
    }

    /// `<ty as Role>`.
    fn as_role(&self, ty: impl ToTokens) -> TokenStream {
        let role = self.role_trait();
        quote!(<#ty as #role>)
    }

    /// `<ty as Trait>`, for the trait that declares `method`.
    fn as_owner(&self, ty: impl ToTokens, method: &Method) -> TokenStream {
        match &method.supertrait {
            Some(supertrait) => quote!(<#ty as #supertrait>),
            None => self.as_role(ty),
        }
    }

    /// Makes the associated types in a signature those of `ty`.
    fn reown(&self, ty: impl ToTokens) -> Reown<'a> {
        Reown { types: &self.role.types, owner: self.as_role(ty) }
    }

    /// What the role's receivers and futures ask of every implementor, as `+ Bound`s.
    fn demands(&self) -> TokenStream {
        let pinned = self.role.is_pinned().then(|| quote!(+ __p::Unpin));
        let sent = self.role.sends().then(|| quote!(+ __p::Send + __p::Sync));
        quote!(#pinned #sent)
    }

    /// The type that holds a `ty` in a slot or a layer.
    fn held(&self, ty: impl ToTokens) -> TokenStream {
        self.role
            .pointer()
            .map_or_else(|| quote!(__p::Inline<#ty>), |pointer| quote!(__p::#pointer<#ty>))
    }

    /// One impl of the role for `ty`, and one of each restated supertrait.
    fn implement(
        &self,
        header: &Header,
        items: &TokenStream,
        method: impl Fn(&Method) -> Option<TokenStream>,
    ) -> TokenStream {
        let Header { params, ty, predicates } = header;
        let own = (self.role_trait(), None, items.clone());
        let restated = self
            .role
            .restated
            .iter()
            .map(|path| (quote!(#path), Some(quote!(#path).to_string()), quote!()));
        let impls = restated.chain([own]).map(|(name, supertrait, items)| {
            let is_its = |it: &&Method| {
                it.supertrait.as_ref().map(|path| quote!(#path).to_string()) == supertrait
            };
            let methods = self.role.methods.iter().filter(is_its).filter_map(&method);
            quote!(impl<#params> #name for #ty where #predicates { #items #(#methods)* })
        });
        impls.collect()
    }
}

/// What surrounds the trait's name in `impl<params> Trait for ty where predicates`.
struct Header {
    params: TokenStream,
    ty: TokenStream,
    predicates: TokenStream,
}
