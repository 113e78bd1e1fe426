//! The types of closures that stand for a method.

mod from_fn;
mod modifiers;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{Lifetime, Type, WherePredicate};

pub(super) use self::from_fn::from_fn;
use super::{Cx, call, signature};
use crate::role::lifetimes::{self, lifetime};
use crate::role::model::{Family, Method, Returns};
use crate::role::receiver::Receiver;
use crate::role::shape::{Shape, is_lifetime_free};

/// The closure that a modifier stored for `method`, from the `hook` of a route.
pub(super) fn stored(
    cx: &Cx<'_>,
    method: &Method,
    shape: &Shape,
    receiver: Receiver,
    hook: &TokenStream,
) -> TokenStream {
    let stored = Closures::of(cx, method, shape, receiver, &quote!(Self)).stored_type();
    quote!(__p::hook::<#stored>(#hook))
}

/// A closure `__F` that answers without `orig`.
struct Answer {
    generics: TokenStream,
    predicates: TokenStream,
    /// Calls `__closure`, and gives the result as the trait object returns it. `__closure` is a
    /// reference to the closure, or to an `Arc` of it; a future that is not `Send` needs the latter.
    call: TokenStream,
}

/// A method's signature, with the associated types of one slot type.
pub(super) struct Closures<'a> {
    cx: &'a Cx<'a>,
    method: &'a Method,
    shape: &'a Shape,
    receiver: Receiver,
    slot: TokenStream,
    names: Vec<&'a Ident>,
    params: Vec<Type>,
    output: Type,
}

impl<'a> Closures<'a> {
    pub(super) fn new(cx: &'a Cx<'a>, method: &'a Method, slot: &TokenStream) -> Option<Self> {
        let shape = method.shape().filter(|shape| shape.suits_a_closure())?;
        Some(Self::of(cx, method, shape, method.receiver?, slot))
    }

    fn of(
        cx: &'a Cx<'a>,
        method: &'a Method,
        shape: &'a Shape,
        receiver: Receiver,
        slot: &TokenStream,
    ) -> Self {
        let mut reown = cx.reown(slot);
        Self {
            cx,
            method,
            shape,
            receiver,
            slot: slot.clone(),
            names: method.params.iter().map(|param| &param.name).collect(),
            params: shape.params.iter().map(|ty| reown.ty(ty)).collect(),
            output: reown.ty(&shape.output),
        }
    }

    pub(super) fn predicates(&self) -> Vec<WherePredicate> {
        let mut reown = self.cx.reown(&self.slot);
        self.shape.predicates.iter().map(|it| reown.predicate(it)).collect()
    }

    fn binder(&self) -> TokenStream {
        let lifetimes = &self.shape.lifetimes;
        quote!(for<#(#lifetimes),*>)
    }

    fn orig(&self) -> TokenStream {
        self.receiver.ty(&quote!(__p), self.shape.this.as_ref(), &self.slot)
    }

    /// `output`, with any lifetime that a path may hide in it set to `hidden`.
    fn spelt(&self, output: &Type, hidden: Option<&Lifetime>) -> TokenStream {
        let may_hide = matches!(self.method.returns, Returns::Value)
            && !is_lifetime_free(output)
            && lifetimes::of(&self.output).is_empty();
        let hidden = hidden.cloned().unwrap_or_else(|| lifetime("'static"));
        if may_hide {
            quote!(__p::Lends<#hidden, fn(&()) -> #output>)
        } else {
            output.to_token_stream()
        }
    }

    fn output(&self) -> TokenStream {
        self.spelt(&self.output, self.shape.this.as_ref())
    }

    /// The method as a function pointer.
    pub(super) fn pointer(&self) -> TokenStream {
        let (binder, orig, params, output) =
            (self.binder(), self.orig(), &self.params, self.output());
        quote!(#binder fn(#orig, #(#params),*) -> #output)
    }

    /// The type of every modifier's closure once it is stored: an around.
    fn stored_type(&self) -> TokenStream {
        let (lifetimes, orig, params, output, threads) =
            (&self.shape.lifetimes, self.orig(), &self.params, self.output(), &self.cx.threads);
        let Returns::Future { send, .. } = self.method.returns else {
            return quote! {
                dyn for<#(#lifetimes),*> __p::Fn(#orig, #(#params),*) -> (#output) #threads
            };
        };
        // A `for<..>` cannot say that the inputs outlive the future, but this argument implies it.
        let witness = quote!(__p::PhantomData<&'__f (#(&#lifetimes (),)*)>);
        let future = signature::future(&quote!(__p), output, send);
        quote! {
            dyn for<#(#lifetimes,)* '__f> __p::Fn(#orig, #(#params,)* #witness)
                -> __p::Pin<__p::Box<dyn #future + '__f>> #threads
        }
    }

    /// A stored closure with this body, in which `__orig` and the arguments are in scope.
    fn store(&self, body: &TokenStream) -> TokenStream {
        let (stored, names, witness) =
            (self.stored_type(), &self.names, self.method.style().map(|_| quote!(_)));
        quote!({
            let __stored: __p::Box<#stored> = __p::Box::new(move |__orig, #(#names,)* #witness| {
                #body
            });
            __p::Arc::new(__stored)
        })
    }

    /// Calls the layers beneath.
    fn through(&self) -> TokenStream {
        let (owner, name) = (self.cx.as_owner(&self.slot, self.method), self.method.name());
        call::erased(
            self.method,
            self.shape,
            &mut self.cx.reown(&self.slot),
            &quote!(#owner::#name),
            &[quote!(__orig)],
        )
    }

    /// The bound on a closure of `inputs`, and one call to `__closure` as a trait object makes it.
    fn closure(
        &self,
        inputs: &TokenStream,
        args: &TokenStream,
        output: &TokenStream,
    ) -> (TokenStream, TokenStream) {
        let binder = self.binder();
        if self.method.style().is_none() {
            return (quote!(#binder __p::Fn(#inputs) -> (#output)), quote!(__closure(#args)));
        }
        let bound = quote!(#binder __p::AsyncFn(#inputs) -> (#output));
        if !self.method.sends() {
            let call = quote! {
                let __closure = __p::Arc::clone(__closure);
                __p::Box::pin(async move { (*__closure)(#args).await })
            };
            return (bound, call);
        }
        // `SendCall` consumes a clone. `AsyncFn` refuses a closure that changes what it captured,
        // since the change would go with the clone.
        let call = quote! {
            let __future = __p::SendCall::send_call(<__F as __p::Clone>::clone(__closure), (#args));
            __p::Box::pin(async move { __future.await })
        };
        (quote!(#bound + __p::Clone + #binder __p::SendCall<(#inputs), #output>), call)
    }

    fn answer(&self) -> Option<Answer> {
        let (binder, names, params, threads) =
            (self.binder(), &self.names, &self.params, &self.cx.threads);
        let (inputs, args) = (quote!(#(#params,)*), quote!(#(#names,)*));
        let answer = |result: Option<TokenStream>, bound: TokenStream, call| Answer {
            generics: if result.is_some() { quote!(__F, __I) } else { quote!(__F) },
            predicates: quote!(__F: #bound #threads + 'static, #result),
            call,
        };
        if let Some((result, convert)) = self.opaque_result(&quote!(__closure(#args))) {
            return Some(answer(Some(result), quote!(#binder __p::Fn(#inputs) -> __I), convert));
        }
        let output = self.spelt(&self.shape.detached(&self.output, true)?, None);
        let (bound, call) = self.closure(&inputs, &args, &output);
        Some(answer(None, bound, call))
    }

    /// For an `impl Trait` result: the bound on any `__I` that can be one, and `value` as one.
    fn opaque_result(&self, value: &TokenStream) -> Option<(TokenStream, TokenStream)> {
        let Returns::Opaque(opaque) = &self.method.returns else { return None };
        let mut reown = self.cx.reown(&self.slot);
        let (principal, autos) = (&opaque.principal, &opaque.autos);
        let (bound, value) = match &opaque.family {
            _ if opaque.nested => return None,
            Family::Iterator { item } => {
                let (item, mut kind) =
                    (self.shape.detached(&reown.ty(item), false)?, principal.path.clone());
                kind.segments.last_mut()?.arguments = syn::PathArguments::None;
                let bound = quote!(__p::IntoIterator<Item = #item, IntoIter: #kind #(+ #autos)*>);
                (
                    bound,
                    quote! {
                        __p::Iterator::map(__p::IntoIterator::into_iter(#value), |__item| __item)
                    },
                )
            }
            _ => {
                let Type::ImplTrait(bound) =
                    reown.ty(&syn::parse_quote!(impl #(#autos +)* #principal))
                else {
                    return None;
                };
                let bounds = bound.bounds.clone();
                lifetimes::of(&Type::ImplTrait(bound))
                    .is_empty()
                    .then(|| (quote!(#bounds), value.clone()))?
            }
        };
        Some((
            quote!(__I: 'static + #bound,),
            call::erase_opaque(opaque, self.shape, &mut reown, &value),
        ))
    }
}
