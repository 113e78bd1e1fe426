//! The closure modifiers of a method that is not plain. Each stores an around.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Type;

use super::{Answer, Closures};
use crate::syntax::types::bare;

impl Closures<'_> {
    pub(in crate::role::emit) fn modifiers(&self) -> TokenStream {
        let answers = self.answer().map(|Answer { generics, predicates, call }| {
            let stored = self.store_calling(&call);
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

    /// A stored closure whose body is `call`, with the user's `__closure` held as `call` needs it.
    fn store_calling(&self, call: &TokenStream) -> TokenStream {
        let share = (self.method.style().is_some() && !self.method.sends())
            .then(|| quote!(let __closure = __p::Arc::new(__closure);));
        let stored = self.store(&quote!(let __closure = &__closure; #call));
        quote!({ #share #stored })
    }

    fn around(&self) -> TokenStream {
        let (orig, params, names, output, threads) =
            (self.orig(), &self.params, &self.names, self.output(), &self.cx.threads);
        let (inputs, args) = (quote!(#orig, #(#params,)*), quote!(__orig, #(#names,)*));
        let (bound, call) = self.closure(&inputs, &args, &output);
        let stored = self.store_calling(&call);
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
            pub fn returns #generics(self, __value: #ty)
            where
                #bound for<'__x> #ty: __p::Repeatable #threads
            {
                self.0.layer("returns", #cloned);
            }

            /// Answers with the value, and fails a second call.
            pub fn returns_once #generics(self, __value: #ty)
            where
                #bound for<'__x> #ty: __p::Sized #send
            {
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
        let after = self.store(&if self.method.style().is_none() {
            quote!(let __result = #through; __closure(&__result); __result)
        } else {
            quote! {
                let (__future, __closure) = (#through, __p::Clone::clone(&__closure));
                __p::Box::pin(async move {
                    let __result = __future.await;
                    __closure(&__result);
                    __result
                })
            }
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
            pub fn capture<__V: #send 'static>(
                self,
                __closure: impl #binder __p::Fn(#(#seen),*) -> __V #threads + 'static,
            ) -> #krate::Capture<__V> {
                let (__sink, __capture) = __p::Sink::open();
                self.0.add_capture(#capture);
                __capture
            }
        }
    }
}
