//! The hidden trait object behind which a slot keeps its doubles, and the impls that put them there.

use proc_macro2::TokenStream;
use quote::quote;

use super::context::Cx;
use super::layer::Signature;
use super::{call, opaque};
use crate::role::model::{Method, Style};
use crate::role::receiver::{Access, Receiver};
use crate::role::selves::{SelfResult, inherited_alias};

pub(super) fn impls(cx: &Cx<'_>) -> TokenStream {
    let Cx {
        vis,
        params,
        args,
        predicates,
        static_predicates,
        role_trait,
        demands,
        around_name,
        ..
    } = cx;
    let owner = quote!(__X);
    let (mut declared, mut defined) = (Vec::new(), Vec::new());
    for (method, shape) in cx.role.methods.iter().filter_map(|it| Some((it, it.layered()?))) {
        let (sig, body) = (Signature::of(cx, method, shape, &owner), body(cx, method, &owner));
        declared.push(sig.declared());
        defined.push(quote!(#sig { #body }));
    }
    let identify = cx.role.identifies().then(|| {
        let sig =
            quote!(fn implementor(&self, __inner: &dyn __p::Any) -> __p::Option<__p::Implementor>);
        (
            quote!(#sig { __p::None }),
            quote!(#sig { #role_trait::__implementor(self.1.get(__inner)) }),
        )
    });
    let (may_identify, identify) = identify.unzip();

    let owner_param = cx.has_types().then(|| quote!(__X: #role_trait + 'static));
    let (layer, held, sent) = (cx.layer(&owner), cx.held(quote!(__A)), cx.sent_types(&owner));
    let (around, orig) = (cx.around_like(&owner), cx.role_like(&owner));
    let shares = cx.role.pointer().map(|pointer| quote!(+ __p::SharedOrig<__p::#pointer<__T>>));
    let types = cx.role.bound_types().map(|ty| &ty.ident);
    let (names, as_role) = (&cx.role.inherited_types, cx.as_role(&owner));
    let (aliases, through) = (names.iter().map(inherited_alias), through(cx, &owner));
    let through_param = cx.has_types().then(|| quote!(__X: #role_trait));
    let kinds = [kind(cx, true), kind(cx, false)];
    let finder = finder(cx);
    // A bound on the role itself would make the slot's impl of it depend on that impl.
    let inherited = (!names.is_empty()).then(|| {
        let bounds: Vec<_> = cx.role.own_supertraits().collect();
        quote! {
            #vis trait __Inherited<#params>: #(#bounds +)* where #predicates {}
            impl<#params __T: #(#bounds +)*> __Inherited<#args> for __T where #predicates {}
        }
    });
    quote! {
        #(#[allow(type_alias_bounds)] type #aliases<#params __X: #role_trait> = __X::#names;)*
        #inherited

        #vis trait __Layer<#params #owner_param>: __p::Inspect where #predicates {
            #(#declared;)*
            #may_identify
        }

        impl<#params __A, __T, __O, #owner_param> #layer for __p::Glue<#held, __O>
        where
            __A: #around #demands + 'static,
            __T: #orig #demands + 'static,
            __O: __p::Orig<Target = __T> #shares,
            #static_predicates #sent
        {
            #(#defined)*
            #identify
        }

        /// The around that a replacement is wrapped in.
        #vis struct __Through<__X>(__p::PhantomData<fn() -> __X>);

        impl<#params #through_param> #around_name<#args> for #through where #predicates {
            #(type #types = #as_role::#types;)*
        }

        #(#kinds)*
        #finder
    }
}

pub(super) fn through(cx: &Cx<'_>, owner: &TokenStream) -> TokenStream {
    if cx.has_types() { quote!(__Through<#owner>) } else { quote!(__Through<()>) }
}

/// The impls that accept a replacement, or an around, and put it behind the trait object.
fn kind(cx: &Cx<'_>, replaces: bool) -> TokenStream {
    let Cx { params, predicates, static_predicates, role_trait, demands, slot, .. } = cx;
    let hold = |ty: TokenStream, value| {
        let held = cx.held(ty);
        quote!(<#held as __p::Hold>::hold(#value))
    };
    let double = hold(quote!(__R), quote!(__double));
    let (marker, plays, fits, glue) = if replaces {
        let around = hold(through(cx, slot), quote!(__Through(__p::PhantomData)));
        let glue = quote!(#around, __p::Replacement(#double));
        (quote!(__p::Replaces), role_trait.clone(), cx.role_like(slot), glue)
    } else {
        let glue = quote!(#double, <__p::Inner<#slot> as __p::Default>::default());
        (quote!(__p::Wraps), cx.with_args(&cx.around_name, &quote!()), cx.around_like(slot), glue)
    };
    let is_role =
        (!replaces || cx.has_types()).then(|| quote!(#slot: #role_trait #demands + 'static,));
    let thread_safe = (!cx.role.flags.local).then(|| quote!(+ __p::ThreadSafe));
    let (pinned, sent) = (cx.role.is_pinned().then(|| quote!(+ __p::Unpin)), cx.sent_types(slot));
    let by_host = (cx.testing && !cx.is_portable()).then(|| {
        let key = &cx.key;
        quote! {
            #[diagnostic::do_not_recommend]
            impl<#params __R: #plays + __p::Double + 'static> __p::IsPlayedBy<#key, #marker, __R> for __p::AnyRole
            where #predicates
            {
                fn entry(__make: __p::Maker<__R>) -> __p::Entry {
                    <__R as __p::Double>::fitting().entry(__make)
                }
            }
        }
    });
    quote! {
        #[diagnostic::do_not_recommend]
        impl<#params __D, __R: #plays> __p::AcceptsDouble<#marker, __R> for #slot where #predicates {}

        impl<#params __D, __R: #fits #thread_safe #pinned + 'static> __p::BoxDouble<#slot, __R> for #marker
        where #is_role #static_predicates #sent
        {
            fn box_double(__double: __R) -> __p::Box<<#slot as __p::Slot>::Object> {
                __p::Box::new(__p::Glue(#glue))
            }
        }

        #by_host
    }
}

/// The impl through which a scope finds the role of a double from its type alone.
fn finder(cx: &Cx<'_>) -> Option<TokenStream> {
    let Cx { params, static_predicates, key, .. } = cx;
    (cx.testing && cx.is_portable()).then(|| {
        quote! {
            #[diagnostic::do_not_recommend]
            impl<#params __K, __R> __p::IsPlayedBy<#key, __K, __R> for __p::AnyRole
            where #key: __p::PreparesDouble<__K, __R>, #static_predicates
            {
                fn entry(__make: __p::Maker<__R>) -> __p::Entry {
                    <#key as __p::PreparesDouble<__K, __R>>::entry(__make)
                }
            }
        }
    })
}

fn body(cx: &Cx<'_>, method: &Method, owner: &TokenStream) -> TokenStream {
    let (name, mut setup) = (method.name(), quote!());
    let (around, orig) = match (method.receiver.map(Receiver::access), cx.role.pointer()) {
        (None, _) => (quote!(), quote!()),
        (Some(Access::Ref), None) => (quote!(&self.0.0), quote!(__p::Orig::get(&self.1, __inner))),
        (Some(Access::Ref), Some(_)) => {
            (quote!(&*self.0), quote!(__p::Orig::get(&self.1, __inner)))
        }
        (Some(Access::Mut), _) => (
            quote!(__p::Hold::get_mut(&mut self.0)),
            quote!(__p::Orig::get_mut(&mut self.1, __inner)),
        ),
        (Some(Access::Owned), _) => {
            (quote!(__p::Hold::take(self.0)), quote!(__p::Orig::take(self.1, __inner)))
        }
        (Some(Access::Shared), _) => {
            setup = quote!(let (__around, __orig) = (__p::Clone::clone(&self.0), self.1.share(__inner)););
            (quote!(__around), quote!(__orig))
        }
    };
    // A future must not hold `__inner`, which is not `Send`.
    let (around, orig) = if method.receiver.is_some() && needs_a_block(method) {
        setup.extend(quote!(let (__around, __orig) = (#around, #orig);));
        (quote!(__around), quote!(__orig))
    } else {
        (around, orig)
    };
    let direct = cx.as_owner(quote!(__T), method);
    let direct = quote!(#direct::#name);
    let call = match method.receiver {
        None => call::with_stand_ins(method, &direct, &[]),
        Some(_) if matches!(method.self_result, Some(SelfResult::Chained { .. })) => {
            return call::gave_back(
                method,
                &orig,
                &call::with_stand_ins(method, &direct, &[quote!(__real)]),
            );
        }
        Some(form) if method.is_wrapped() => {
            let wrapper = cx.with_args(&cx.around_name, &quote!());
            let function = quote!(<__A as #wrapper>::#name);
            call::with_stand_ins(method, &function, &[form.close(around), form.close(orig)])
        }
        Some(form) => call::with_stand_ins(method, &direct, &[form.close(orig)]),
    };
    let boxed = boxed(cx, method, owner, &call);
    quote!(#setup #boxed)
}

/// The result of `call`, which has been given stand-ins, as the trait object returns it.
pub(super) fn boxed(
    cx: &Cx<'_>,
    method: &Method,
    owner: &TokenStream,
    call: &TokenStream,
) -> TokenStream {
    let mut reown = cx.reown(owner);
    match method.style() {
        None => opaque::boxed(method, &mut reown, call),
        Some(_) if needs_a_block(method) => {
            let output = opaque::boxed(method, &mut reown, &quote!(__future.await));
            quote!(__p::primed(async move { let __future = #call; __p::pause().await; #output }))
        }
        Some(Style::AsyncTrait) => call.clone(),
        Some(_) => quote!(__p::Box::pin(#call)),
    }
}

/// Whether the future of an async method borrows from locals, or has an output to box.
pub(super) fn needs_a_block(method: &Method) -> bool {
    let lends_pointer = matches!(method.receiver, Some(Receiver::RefShared(_)));
    method.style().is_some()
        && (method.lends_stand_ins() || method.opaque.is_some() || lends_pointer)
}
