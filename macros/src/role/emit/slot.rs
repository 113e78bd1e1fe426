//! The slot type, with everything on it but the role itself.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Cx, closures, doubles, production};
use crate::role::model::{Family, Returns};
use crate::role::receiver::Receiver;
use crate::syntax::{plain, uses};

pub(super) fn declaration(cx: &Cx<'_>) -> TokenStream {
    let Cx { vis, lints, private, slot_name, name, predicates, .. } = cx;
    let (declared, no_default) = (&cx.role.generics.declared, production::no_default(cx));
    let doc = format!(
        "A field that plays `{name}`. The last type parameter is the production default, and tests \
         put doubles over it."
    );
    let own_no_default = production::declare_no_default(cx);
    quote! {
        #[doc = #doc]
        #lints
        #vis struct #slot_name<#declared __D = #no_default>(#private::Stack<Self>)
        where
            #predicates;
        #own_no_default
    }
}

pub(super) fn impls(cx: &Cx<'_>) -> TokenStream {
    let Cx { params, args, predicates, static_predicates, .. } = cx;
    let (krate, slot) = (&cx.role.krate, cx.slot());
    let (info, runtime, functions, from_fn) =
        (info(cx), runtime_impl(cx), functions(cx), closures::from_fn(cx));
    quote! {
        #info
        #runtime
        #functions
        #from_fn

        impl<#params __D: __Source<#args> + __p::Default + 'static> __p::Default for #slot
        where __D::Via: __p::Detach<Self>, #static_predicates
        {
            fn default() -> Self {
                __p::Start::start(__p::Start(__p::from_default::<Self>))
            }
        }

        impl<#params __D: __p::Clone> __p::Clone for #slot where #predicates {
            fn clone(&self) -> Self {
                Self(__p::Clone::clone(&self.0))
            }
        }

        impl<#params __D> __p::fmt::Debug for #slot where #predicates {
            fn fmt(&self, __f: &mut __p::fmt::Formatter<'_>) -> __p::fmt::Result {
                __p::fmt::Debug::fmt(&self.0, __f)
            }
        }

        #krate::__neutral!([#params __D] #slot where #predicates);
    }
}

fn info(cx: &Cx<'_>) -> TokenStream {
    let (krate, name, methods) = (&cx.role.krate, &cx.name, &cx.role.methods);
    let names = methods.iter().map(|method| plain(method.name()));
    let is_async = |returns: &Returns| match returns {
        Returns::Opaque(opaque) => matches!(opaque.family, Family::Future),
        other => matches!(other, Returns::Future { .. }),
    };
    let asynchronous =
        methods.iter().filter(|method| is_async(&method.returns)).map(|method| method.index);
    let registration = (cx.role.testing && cx.params.is_empty())
        .then(|| quote!(__p::inventory::submit! { __p::Registered::Role(&__ROLE) }));
    quote! {
        static __ROLE: __p::RoleInfo = __p::RoleInfo {
            name: #name,
            methods: &[#(#names),*],
            asynchronous: &[#(#asynchronous),*],
            location: #krate::__here!(),
        };
        #registration
    }
}

fn runtime_impl(cx: &Cx<'_>) -> TokenStream {
    let Cx { params, args, predicates, threads, .. } = cx;
    let (slot, key, held) = (cx.slot(), cx.key(), cx.held(quote!(__D)));
    let (wrapper, replacement) = (
        doubles::layer(cx, &quote!(Self), &quote!(Self)),
        doubles::layer(cx, &quote!(__p::Nothing), &quote!(Self)),
    );
    let carrier = if doubles::is_portable(cx) { key.clone() } else { quote!(Self) };
    let borrowing = cx
        .role
        .methods
        .iter()
        .filter(|it| matches!(it.receiver, Some(Receiver::Ref | Receiver::Mut)));
    let names = uses(&borrowing.map(|method| plain(method.name())).collect::<Vec<_>>());
    quote! {
        impl<#params __D> __p::Slot for #slot where #predicates {
            type Production = __D;
            type Held = #held;
            type Wrapper = dyn #wrapper #threads;
            type Replacement = dyn #replacement #threads;
            type Any = dyn __p::Any #threads;
            type Key = #key;
            type Carrier = #carrier;
            type Names = #names;
            type Modifiers<'__c> = __Modifiers<'__c, Self> where Self: '__c;

            const ROLE: &'static __p::RoleInfo = &__ROLE;

            #[inline(always)]
            fn from_stack(__stack: __p::Stack<Self>) -> Self {
                Self(__stack)
            }

            #[inline(always)]
            fn stack(&self) -> &__p::Stack<Self> {
                &self.0
            }

            #[inline(always)]
            fn stack_mut(&mut self) -> &mut __p::Stack<Self> {
                &mut self.0
            }
        }

        impl<#params __D: __Source<#args>> __p::Sourced for #slot where #predicates {
            type Via = __D::Via;
        }
    }
}

/// The slot's associated functions. None takes `self`, and each gives way to a role's own function
/// of its name that takes none either.
fn functions(cx: &Cx<'_>) -> TokenStream {
    let Cx { params, predicates, .. } = cx;
    let (krate, slot) = (&cx.role.krate, cx.slot());
    let injectable = quote!(Self: 'static, __p::Replaces: __p::Erase<Self, __R>);
    let all = [
        (
            "control",
            quote! {
                /// The handle that changes the slot's layers.
                pub fn control(slot: &mut Self) -> #krate::Control<'_, Self> {
                    __p::control(slot, __p::None)
                }
            },
        ),
        (
            "inject",
            quote! {
                /// A slot on `implementation`, which may be the production default or any other
                /// implementor. Scopes and suites leave it alone.
                pub fn inject<__R: 'static>(implementation: __R) -> Self where #injectable {
                    __p::Stack::inject(implementation)
                }
            },
        ),
        (
            "inject_cloned",
            quote! {
                /// As `inject`, and each clone of the slot gets its own clone of `implementation`.
                pub fn inject_cloned<__R: __p::Clone + 'static>(implementation: __R) -> Self
                where
                    #injectable
                {
                    __p::Stack::inject_cloned(implementation)
                }
            },
        ),
        (
            "production",
            quote! {
                /// The production default, unless a replacement hides it.
                pub fn production(slot: &Self) -> __p::Option<&__D> {
                    slot.0.production()
                }
            },
        ),
    ];
    let is_taken =
        |name: &str| cx.role.methods.iter().any(|it| it.receiver.is_none() && it.name() == name);
    let functions = all.iter().filter(|(name, _)| !is_taken(name)).map(|(_, function)| function);
    quote! {
        impl<#params __D> #slot where #predicates {
            #(#functions)*
        }

        impl<#params __D> __p::From<__D> for #slot where #predicates {
            fn from(__production: __D) -> Self {
                Self(__p::Stack::new(__production))
            }
        }
    }
}
