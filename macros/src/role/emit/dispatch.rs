//! The role's impl on its slot.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::visit_mut::VisitMut;
use syn::{CapturedParam, Signature, parse_quote};

use super::call::{self, Target};
use super::{Cx, Header, closures, doubles, production, signature, spies};
use crate::role::model::{Dispatch, Family, Method, Returns, Style};
use crate::role::receiver::{Access, Receiver};
use crate::role::send;
use crate::role::shape::Shape;
use crate::syntax::types::mentions;
use crate::syntax::{Lists, attrs};

pub(super) fn impls(cx: &Cx<'_>) -> TokenStream {
    let Cx { params, args, static_predicates, .. } = cx;
    let (real, supertraits, demands) = (call::real_type(cx), &cx.role.supertraits, cx.demands());
    // An `Arc<Self>` method needs an `Arc` of the implementor itself, not of a `Lazy` one.
    let direct = cx.role.pointer().map(|_| {
        let role = cx.role_trait();
        (quote!(Real = __D), quote!(+ #role))
    });
    let (binding, bound) = direct.unzip();
    let sent = sent_types(cx, &real);
    let header = Header {
        params: quote!(#params __D: __Source<#args #binding> #bound #demands + 'static),
        ty: cx.slot(),
        predicates: quote!(#static_predicates #sent Self: #(#supertraits +)* __p::Sized #demands,),
    };
    let role = cx.implement(&header, &associated_items(cx, &real), |it| method(cx, it));
    let imports = cx.role.testing.then(|| {
        quote!(
            #[allow(unused_imports)]
            use __p::ShowOpaque as _;
        )
    });
    let provided = provided_bodies(cx);
    quote!(#imports #role #provided)
}

/// `Send + Sync` on the role's types that a `Send` future holds. `owner` has the associated ones.
pub(super) fn sent_types(cx: &Cx<'_>, owner: &TokenStream) -> TokenStream {
    let params =
        || cx.role.methods.iter().filter(|method| method.sends()).flat_map(|method| &method.params);
    let is_sent = |name: &&Ident| params().any(|param| mentions(&param.ty, &name.to_string()));
    let generic = cx.role.item.generics.type_params().map(|param| &param.ident).filter(is_sent);
    let (associated, owner) =
        (cx.role.bound_types().map(|ty| &ty.ident).filter(is_sent), cx.as_role(owner));
    quote!(#(#generic: __p::Send + __p::Sync,)* #(#owner::#associated: __p::Send + __p::Sync,)*)
}

/// The role's types and constants, as those of `real`.
pub(super) fn associated_items(cx: &Cx<'_>, real: &TokenStream) -> TokenStream {
    let real = cx.as_role(real);
    let types = cx.role.types.iter().map(|ty| {
        let (name, Lists { params, args, predicates, .. }) = (&ty.ident, Lists::of(&ty.generics));
        quote!(type #name<#params> = #real::#name<#args> where #predicates;)
    });
    let consts = cx.role.consts.iter().map(|constant| {
        let (name, ty, conditions) =
            (&constant.ident, &constant.ty, attrs::conditions(&constant.attrs));
        quote!(#conditions const #name: #ty = #real::#name;)
    });
    quote!(#(#types)* #(#consts)*)
}

/// A method that cannot be forwarded keeps its provided body, or else panics by name.
pub(super) fn impossible(cx: &Cx<'_>, method: &Method) -> Option<TokenStream> {
    let index = method.index;
    production::panicking(cx, method, &quote!(__ROLE.unreachable_through_slot(#index)))
        .filter(|_| !method.is_provided())
}

/// `use<Self>` in a trait is `use<__D>` in an impl.
pub(super) fn captured(mut sig: Signature) -> Signature {
    struct Captures;
    impl VisitMut for Captures {
        fn visit_captured_param_mut(&mut self, param: &mut CapturedParam) {
            if matches!(param, CapturedParam::Ident(ident) if ident == "Self") {
                *param = parse_quote!(__D);
            }
        }
    }
    Captures.visit_return_type_mut(&mut sig.output);
    sig
}

fn method(cx: &Cx<'_>, method: &Method) -> Option<TokenStream> {
    let real = || call::production(cx, method, Target::Slot);
    let body = match (&method.dispatch, method.receiver) {
        (Dispatch::Impossible, _) => return impossible(cx, method),
        (_, None) => real(),
        (Dispatch::Layers(shape), Some(receiver)) => layered(cx, method, shape, receiver),
        (Dispatch::Typed(shape, _), Some(receiver)) if cx.role.testing => {
            layered(cx, method, shape, receiver)
        }
        (_, Some(_)) => {
            let (name, turbofish) = (provided_path(cx, method), signature::turbofish(method));
            let args = method.params.iter().map(|param| &param.name);
            observed(cx, method, &quote!(#name #turbofish(self, #(#args),*)), &real())
        }
    };
    let (sig, conditions) = (captured(signature::in_impl(cx, method)), &method.conditions);
    let tracks = method.track_caller();
    let diverges =
        matches!(method.output, syn::Type::Never(_)).then(|| quote!(#[allow(unreachable_code)]));
    let body = signature::body(method, &body);
    Some(quote!(#conditions #tracks #diverges #[inline] #sig #body))
}

/// The body of a method that layers can take.
fn layered(cx: &Cx<'_>, method: &Method, shape: &Shape, receiver: Receiver) -> TokenStream {
    let converted = method
        .params
        .iter()
        .filter_map(|param| Some((&param.name, &param.erased.as_ref()?.convert)));
    let (names, converts): (Vec<_>, Vec<_>) = converted.unzip();
    let name = provided_path(cx, method);
    let mut provided = call::with_converted(method, &name, &[quote!(self)]);
    if let Returns::Opaque(opaque) = &method.returns {
        provided = call::erase_opaque(opaque, shape, &mut cx.reown(quote!(Self)), &provided);
    }
    let routed = observed(cx, method, &provided, &routed(cx, method, shape, receiver));
    let routed = quote!(#(let #names = #converts;)* #routed);

    // The bare default is called with nothing converted, boxed or put off.
    let real = || call::production(cx, method, Target::Slot);
    match &method.returns {
        Returns::Future { style: Style::ImplFuture, .. } => {
            let real = real();
            quote! {
                __p::Either::wait(if self.0.is_bare() {
                    __p::Either::Real(#real)
                } else {
                    __p::Either::Layered(async move { #routed })
                })
            }
        }
        Returns::Opaque(opaque) if !matches!(opaque.family, Family::Other) => {
            let real = call::map_opaque(opaque, &real(), |it| quote!(__p::Either::Real(#it)));
            let layered =
                call::map_opaque(opaque, &quote!(__result), |it| quote!(__p::Either::Layered(#it)));
            let either =
                quote!(if self.0.is_bare() { #real } else { let __result = { #routed }; #layered });
            match opaque.family {
                Family::Future => {
                    call::map_opaque(opaque, &either, |it| quote!(__p::Either::wait(#it)))
                }
                _ => either,
            }
        }
        Returns::Value | Returns::Future { .. } if !names.is_empty() => {
            let real = real();
            quote!(if self.0.is_bare() { return #real; } #routed)
        }
        _ => routed,
    }
}

/// The `match` on where the call goes.
fn routed(cx: &Cx<'_>, method: &Method, shape: &Shape, receiver: Receiver) -> TokenStream {
    let wait = method.style().map(|_| quote!(.await));
    let args: Vec<_> = method.params.iter().map(|param| &param.name).collect();
    let (owner, name) = (cx.as_owner(call::real_type(cx), method), method.name());
    let mut real =
        call::with_converted(method, &quote!(#owner::#name), &[receiver.close(quote!(__real))]);
    if let Returns::Opaque(opaque) = &method.returns {
        real = call::erase_opaque(opaque, shape, &mut cx.reown(quote!(Self)), &real);
    }

    let arm = |variant: TokenStream, call: TokenStream| {
        quote! {
            __p::Route::#variant(__layer, __orig) => #call #wait,
        }
    };
    let doubles = method.layered().map(|_| {
        let name = doubles::layer_method(method);
        [quote!(Wrap), quote!(Replace)]
            .map(|variant| arm(variant, quote!(__layer.#name(__orig, #(#args),*))))
    });
    let doubles = doubles.iter().flatten();
    let hook = (cx.role.testing && shape.suits_a_closure()).then(|| {
        let stored =
            if receiver.access() == Access::Owned { quote!(&*__layer) } else { quote!(__layer) };
        let (closure, orig) = (
            closures::stored(cx, method, shape, receiver, &stored),
            receiver.close(receiver.inner_slot(quote!(__orig))),
        );
        let witness = method.style().map(|_| quote!(__p::PhantomData));
        arm(quote!(Hook), quote!(#closure(#orig, #(#args,)* #witness)))
    });
    let rest =
        (hook.is_none() || method.layered().is_none()).then(|| quote!(_ => __p::misrouted(),));
    let route =
        call::route(cx, quote!(self), receiver, &call::selector(cx, method), &quote!(__call));
    quote!(match #route { __p::Route::Real(__real) => #real #wait, #(#doubles)* #hook #rest })
}

/// With `testing`: `result` shown to spies, and `provided` in its place when a layer asks for that.
fn observed(
    cx: &Cx<'_>,
    method: &Method,
    provided: &TokenStream,
    result: &TokenStream,
) -> TokenStream {
    if !cx.role.testing {
        return result.clone();
    }
    let provided = has_provided(method).then(|| {
        let selector = call::selector(cx, method);
        let call = method
            .style()
            .map_or_else(|| provided.clone(), |_| quote!(__p::Box::pin(#provided).await));
        quote!(if self.0.runs_provided(#selector) { #call } else)
    });
    spies::record(cx, method, &quote!(#provided { #result }))
}

/// Whether `on_*().provided()` can run the trait's own body.
pub(super) fn has_provided(method: &Method) -> bool {
    let has_one_type = matches!(method.returns, Returns::Value)
        || (signature::awaits(method) && !mentions(&method.output, "impl"));
    method.is_provided()
        && method.receiver.is_some()
        && !matches!(method.dispatch, Dispatch::Impossible)
        && (method.shape().is_some() || has_one_type)
}

fn provided_name(method: &Method) -> Ident {
    format_ident!("__provided_{}", method.index)
}

fn provided_path(cx: &Cx<'_>, method: &Method) -> TokenStream {
    let (args, name) = (cx.args, provided_name(method));
    quote!(<Self as __Provided<#args>>::#name)
}

/// A copy of each provided body, since the slot's impl overrides the original.
fn provided_bodies(cx: &Cx<'_>) -> Option<TokenStream> {
    let Cx { params, args, predicates, .. } = cx;
    let copies =
        cx.role.methods.iter().filter(|method| cx.role.testing && has_provided(method)).map(
            |method| {
                let mut copy = method.declared.clone();
                copy.sig.ident = provided_name(method);
                copy.attrs.clear();
                if method.sends() {
                    send::rewrite(&mut copy);
                }
                let conditions = &method.conditions;
                quote!(#conditions #copy)
            },
        );
    let (copies, role): (Vec<_>, _) = (copies.collect(), cx.role_trait());
    (!copies.is_empty()).then(|| {
        quote! {
            trait __Provided<#params>: #role where #predicates {
                #(#copies)*
            }

            impl<#params __T: #role> __Provided<#args> for __T where #predicates {}
        }
    })
}
