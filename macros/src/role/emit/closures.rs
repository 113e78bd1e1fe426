//! Closures that stand for a method: the modifiers of one that is not plain, and `from_fn`.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{Lifetime, Type, WherePredicate};

use super::production::Absence;
use super::{Cx, call, doubles, signature};
use crate::role::lifetimes::{self, lifetime};
use crate::role::model::{Family, Method, Returns};
use crate::role::receiver::Receiver;
use crate::role::shape::{Shape, is_lifetime_free};
use crate::syntax::types::bare;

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

/// The slot's `from_fn`, for a role of one method.
pub(super) fn from_fn(cx: &Cx<'_>) -> Option<TokenStream> {
    let Cx { params, static_predicates, .. } = cx;
    let [method] = &cx.role.methods[..] else { return None };
    let (shape, key) = (method.layered().filter(|_| cx.absence != Absence::Impossible)?, cx.key());
    let closures = Closures::new(cx, method, &key)
        .filter(|it| it.predicates().is_empty() && method.conditions.is_empty())?;
    let Answer { generics, predicates, call } = closures.answer()?;
    let nothing = quote!(__p::Nothing);
    let (layer, sig) = (
        doubles::layer(cx, &nothing, &key),
        doubles::layer_signature(cx, method, shape, closures.receiver, &nothing, &key),
    );
    Some(quote! {
        impl<#params #generics> #layer for __p::Closure<__F> where #predicates #static_predicates {
            #sig {
                let __closure = &*self.1.0;
                #call
            }
        }

        impl<#params #generics> __p::EraseClosure<__F> for #key where #predicates #static_predicates {
            fn erase_closure(__closure: __p::Closure<__F>) -> __p::Box<Self::Replacement> {
                __p::Box::new(__closure)
            }
        }

        impl<#params> #key where #static_predicates {
            /// An implementation of the role's one method, from a closure.
            pub fn from_fn<#generics>(closure: __F) -> Self where #predicates {
                Self(__p::Stack::from_fn::<__F>(closure))
            }
        }
    })
}

/// A closure `__F` that answers without `orig`.
struct Answer {
    generics: TokenStream,
    predicates: TokenStream,
    /// Calls `__closure`, a reference to it, and gives the result as the trait object returns it.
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
            return quote!(dyn for<#(#lifetimes),*> __p::Fn(#orig, #(#params),*) -> (#output) #threads);
        };
        // A `for<..>` cannot say that the inputs outlive the future, but this argument implies it.
        let witness = quote!(__p::PhantomData<&'__f (#(&#lifetimes (),)*)>);
        let future = signature::future(&quote!(__p), output, send);
        quote! {
            dyn for<#(#lifetimes,)* '__f> __p::Fn(#orig, #(#params,)* #witness) -> __p::Pin<__p::Box<dyn #future + '__f>> #threads
        }
    }

    /// A stored closure with this body, in which `__orig` and the arguments are in scope.
    fn store(&self, body: &TokenStream) -> TokenStream {
        let (stored, names, witness) =
            (self.stored_type(), &self.names, self.method.style().map(|_| quote!(_)));
        quote!({
            let __stored: __p::Box<#stored> = __p::Box::new(move |__orig, #(#names,)* #witness| { #body });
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

    /// The bound on an async closure of `inputs`, and the future of one call to `__closure`.
    fn async_closure(
        &self,
        inputs: &TokenStream,
        args: &TokenStream,
        output: impl ToTokens,
    ) -> (TokenStream, TokenStream) {
        let (binder, clone) = (self.binder(), quote!(<__F as __p::Clone>::clone(__closure)));
        let bound = quote!(#binder __p::AsyncFnOnce(#inputs) -> (#output) + __p::Clone);
        if self.method.sends() {
            (
                quote!(#bound + #binder __p::SendCall<(#inputs), #output>),
                quote!(__p::SendCall::send_call(#clone, (#args))),
            )
        } else {
            (bound, quote!(#clone(#args)))
        }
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
        let Returns::Future { send, .. } = self.method.returns else {
            return Some(answer(
                None,
                quote!(#binder __p::Fn(#inputs) -> (#output)),
                quote!(__closure(#args)),
            ));
        };
        let pin =
            |future| quote!(let __future = #future; __p::Box::pin(async move { __future.await }));
        if self.shape.lifetimes.iter().any(|it| self.shape.is_in_params(it)) {
            let (bound, future) = self.async_closure(&inputs, &args, output);
            return Some(answer(None, bound, pin(future)));
        }
        // With nothing borrowed, `|x| async move { .. }` can be taken as well as `async |x| ..`.
        let future = signature::future(&quote!(__p), output, send);
        let call = pin(quote!(<__F as __p::Clone>::clone(__closure)(#args)));
        Some(answer(
            Some(quote!(__I: #future + 'static,)),
            quote!(__p::FnOnce(#inputs) -> __I + __p::Clone),
            call,
        ))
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
                    quote!(__p::Iterator::map(__p::IntoIterator::into_iter(#value), |__item| __item)),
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

    pub(super) fn modifiers(&self) -> TokenStream {
        let answers = self.answer().map(|Answer { generics, predicates, call }| {
            let stored = self.store(&quote!(let __closure = &__closure; #call));
            quote! {
                /// Answers with the closure, which gets the arguments.
                pub fn answers<#generics>(self, __closure: __F) where #predicates {
                    self.0.layer("answers", #stored);
                }
            }
        });
        let (around, returns, observers) = (self.around(), self.returns(), self.observers());
        quote!(#around #answers #returns #observers)
    }

    fn around(&self) -> TokenStream {
        let (orig, params, names, output, threads) =
            (self.orig(), &self.params, &self.names, self.output(), &self.cx.threads);
        let (inputs, args) = (quote!(#orig, #(#params,)*), quote!(__orig, #(#names,)*));
        let (bound, call) = if self.method.style().is_some() {
            let (bound, future) = self.async_closure(&inputs, &args, output);
            (bound, quote!(let __closure = &__closure; __p::Box::pin(#future)))
        } else {
            let binder = self.binder();
            (quote!(#binder __p::Fn(#inputs) -> (#output)), quote!(__closure(#args)))
        };
        let stored = self.store(&call);
        quote! {
            /// Answers with the closure, which gets `orig` and then the arguments.
            pub fn around<__F>(self, __closure: __F) where __F: #bound #threads + 'static {
                self.0.layer("around", #stored);
            }
        }
    }

    fn returns(&self) -> Option<TokenStream> {
        if matches!(self.output, Type::Never(_)) {
            return None;
        }
        let (ty, generics, bound, give) = match self.opaque_result(&quote!(__value)) {
            Some((bound, give)) => (quote!(__I), quote!(<__I>), bound, give),
            None => {
                let ty = self.spelt(&self.shape.detached(&self.output, false)?, None);
                let give = self.method.style().map_or_else(
                    || quote!(__value),
                    |_| quote!(__p::Box::pin(__p::ready(__value))),
                );
                (ty, quote!(), quote!(), give)
            }
        };
        let (threads, send) =
            (&self.cx.threads, (!self.cx.role.local).then(|| quote!(+ __p::Send)));
        let cloned = self.store(&quote!(let __value = <#ty as __p::Clone>::clone(&__value); #give));
        let taken = self.store(&quote!(let __value = __value.take(); #give));
        // The binders keep a type that lacks these from being an error before they are called.
        Some(quote! {
            /// Answers with a clone of the value.
            pub fn returns #generics(self, __value: #ty) where #bound for<'__x> #ty: __p::Clone #threads {
                self.0.layer("returns", #cloned);
            }

            /// Answers with the value, and fails a second call.
            pub fn returns_once #generics(self, __value: #ty) where #bound for<'__x> #ty: __p::Sized #send {
                let __value = self.0.once(__value);
                self.0.layer("returns_once", #taken);
            }
        })
    }

    /// `before`, `after` and `capture`.
    fn observers(&self) -> TokenStream {
        let (krate, binder, threads, through, output) =
            (&self.cx.role.krate, self.binder(), &self.cx.threads, self.through(), self.output());
        let seen = self.params.iter().zip(&self.names).map(|(ty, name)| match bare(ty) {
            Type::Reference(syn::TypeReference { elem, .. }) => (quote!(&#elem), quote!(&*#name)),
            _ => (quote!(&#ty), quote!(&#name)),
        });
        let (seen, views): (Vec<_>, Vec<_>) = seen.unzip();
        let before = self.store(&quote!(__closure(#(#views),*); #through));
        let capture = self.store(&quote!(__sink.push(__closure(#(#views),*)); #through));
        let after = self.store(&match self.method.style() {
            None => quote!(let __result = #through; __closure(&__result); __result),
            Some(_) => quote! {
                let (__future, __closure) = (#through, __p::Clone::clone(&__closure));
                __p::Box::pin(async move { let __result = __future.await; __closure(&__result); __result })
            },
        });
        let send = (!self.cx.role.local).then(|| quote!(__p::Send+));
        let after = (!matches!(self.output, Type::Never(_))).then(|| {
            quote! {
                /// Calls through, then shows the closure the result.
                pub fn after(self, __closure: impl #binder __p::Fn(&#output) #threads + 'static) {
                    let __closure = __p::Arc::new(__closure);
                    self.0.layer("after", #after);
                }
            }
        });
        quote! {
            /// Shows the closure the arguments, then calls through.
            pub fn before(self, __closure: impl #binder __p::Fn(#(#seen),*) #threads + 'static) {
                self.0.layer("before", #before);
            }

            #after

            /// Keeps what the closure makes of each call's arguments.
            pub fn capture<__V: #send 'static>(self, __closure: impl #binder __p::Fn(#(#seen),*) -> __V #threads + 'static) -> #krate::Capture<__V> {
                let (__sink, __capture) = __p::Sink::open();
                self.0.capture(#capture);
                __capture
            }
        }
    }
}
