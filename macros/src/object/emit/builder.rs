//! The builder. The runtime's `object::builder` describes how a child's reaches its parent's
//! setters.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::state::Required;
use super::{Cx, accessors, assemble};
use crate::object::model::Field;
use crate::syntax::{Lists, disowned, generated, plain};

fn builder_name(cx: &Cx<'_>) -> Ident {
    generated(&format!("{}Builder", cx.name), &cx.object.ident)
}

pub(super) fn declaration(cx: &Cx<'_>) -> TokenStream {
    let Cx { vis, lints, private, ty, predicates, name, .. } = cx;
    let (builder, declared) = (builder_name(cx), Lists::of(&cx.object.generics).declared);
    let doc = format!(
        "Builds a `{name}`. The last type parameter says which required attributes are still \
         missing; by default, none is."
    );
    quote! {
        #[doc = #doc]
        #[must_use = "a builder does nothing until `build`"]
        #lints
        #vis struct #builder<#declared __State: #private::State = #private::Set>(
            <#ty as #private::Build>::Setters<#private::Root<#ty, __State>>,
        ) where #predicates;
    }
}

pub(super) fn impls(cx: &Cx<'_>) -> TokenStream {
    let Cx { vis, params, args, ty, predicates, name, .. } = cx;
    let (builder, required) = (builder_name(cx), Required::of(cx));
    let (markers, unset) = (required.markers(), required.unset(cx));
    let (by_value, by_ref): (Vec<_>, Vec<_>) = setters(cx, &required).into_iter().unzip();
    let (build, cursor) = (quote!(<#ty as __p::Build>), quote!(__C: __p::Cursor<Target = #ty>));

    let (inner, wrap, unwrap, inheritance) = match &cx.object.parent {
        None => (quote!(__C), quote!(__cursor), quote!(&__setters.0), None),
        Some(parent) => {
            let parent = &parent.field.ty;
            let inner = quote!(<#parent as __p::Build>::Setters<__p::Up<__C>>);
            let inheritance = quote! {
                impl<#params #cursor> __p::Deref for __Setters<#args __C> where #predicates {
                    type Target = #inner;

                    fn deref(&self) -> &Self::Target {
                        &self.0
                    }
                }

                impl<#params __State: __p::State> __p::Deref for #builder<#args __State>
                where
                    #predicates
                {
                    type Target =
                        <#parent as __p::Build>::Setters<__p::Up<__p::Root<#ty, __State>>>;

                    fn deref(&self) -> &Self::Target {
                        &self.0.0
                    }
                }
            };
            let wrap = quote!(<#parent as __p::Build>::setters_of(__p::Up(__cursor)));
            (
                inner,
                wrap,
                quote!(&<#parent as __p::Build>::cursor_of::<__p::Up<__C>>(&__setters.0).0),
                Some(inheritance),
            )
        }
    };
    let (starters, (try_build, checked)) = (starters(cx, &builder), try_build(cx).unzip());
    quote! {
        #markers
        #inheritance

        /// The setters that the builders of this object's children inherit.
        #vis struct __Setters<#params #cursor>(#inner, __p::PhantomData<fn() -> #ty>)
        where
            #predicates;

        impl<#params> __p::Build for #ty where #predicates {
            type Unset = #unset;
            type Builder<__State: __p::State> = #builder<#args __State>;
            type Setters<#cursor> = __Setters<#args __C>;

            fn builder_of<__State: __p::State>(
                __draft: __p::Draft<Self>,
            ) -> #builder<#args __State> {
                #builder(#build::setters_of(__p::Root::new(__draft)))
            }

            fn draft_of<__State: __p::State>(
                __builder: #builder<#args __State>,
            ) -> __p::Draft<Self> {
                #build::cursor_of::<__p::Root<Self, __State>>(&__builder.0).take()
            }

            fn setters_of<#cursor>(__cursor: __C) -> __Setters<#args __C> {
                __Setters(#wrap, __p::PhantomData)
            }

            fn cursor_of<'__s, #cursor>(__setters: &'__s __Setters<#args __C>) -> &'__s __C {
                #unwrap
            }
        }

        impl<#params #cursor> __Setters<#args __C> where #predicates {
            #(#by_ref)*
        }

        impl<#params __State: __p::State> #builder<#args __State> where #predicates {
            #(#by_value)*

            /// Builds the object. It compiles once every required attribute is set.
            #[track_caller]
            #vis fn build(self) -> #ty where __State: __p::Complete {
                #build::draft_of::<__State>(self).finish()
            }

            #try_build
        }

        impl<#params __State: __p::State> __p::fmt::Debug for #builder<#args __State>
        where
            #predicates
        {
            fn fmt(&self, __f: &mut __p::fmt::Formatter<'_>) -> __p::fmt::Result {
                __f.debug_struct(::core::concat!(#name, "Builder")).finish_non_exhaustive()
            }
        }

        impl<#params> #ty where #predicates {
            #starters
            #checked
        }
    }
}

/// The builder's `try_build`, and its body as a function of the object, where `Self` is what the
/// user meant. An object has them if it or a parent may have a check, and no setter has the name.
fn try_build(cx: &Cx<'_>) -> Option<(TokenStream, TokenStream)> {
    let Cx { vis, ty, object, .. } = cx;
    let fields = object.data().map(|it| &it.field).chain(object.slots.iter().map(|it| &it.field));
    let is_taken = fields.filter_map(|it| it.setter.as_ref()).any(|name| name == "try_build");
    if is_taken || object.check.is_none() && object.parent.is_none() {
        return None;
    }
    let krate = &object.krate;
    let (error, check) = match (&object.error, assemble::own_check(cx, &quote!(&self))) {
        (Some(error), Some(own)) => {
            let (error, parent) =
                (cx.outside(error), object.parent.iter().map(|it| &it.field.ident));
            let inherited = quote!(#(__p::Assemble::check(&self.#parent).map_err(__p::parent_error::<Self, _>)?;)*);
            (quote!(#error), quote!(#inherited #own?;))
        }
        _ => (quote!(#krate::Invalid), quote!(__p::Assemble::check(&self)?;)),
    };
    let result = quote!(__p::Result<#ty, #error>);
    Some((
        quote! {
            /// Builds the object, or returns the error of the check that refuses it.
            #vis fn try_build(self) -> #result where __State: __p::Complete {
                <#ty>::__checked(<#ty as __p::Build>::draft_of::<__State>(self).unchecked())
            }
        },
        quote!(fn __checked(self) -> #result { #check __p::Ok(self) }),
    ))
}

/// The functions on the object that give a builder. An accessor of the same name wins.
fn starters(cx: &Cx<'_>, builder: &Ident) -> TokenStream {
    let Cx { vis, args, .. } = cx;
    let taken = accessors::names(cx);
    let is_free = |name: &str| !taken.iter().any(|taken| taken == name);
    let to_builder = is_free("to_builder").then(|| {
        quote! {
            /// Starts a copy with overrides. The copy keeps the layers of the slots.
            #vis fn to_builder(&self) -> #builder<#args> where for<'__x> Self: __p::Clone {
                __p::Draft::over(<Self as __p::Clone>::clone(self))
            }
        }
    });
    let into_builder = is_free("into_builder").then(|| {
        quote! {
            /// Starts a rebuild with overrides. It keeps the layers of the slots.
            #vis fn into_builder(self) -> #builder<#args> {
                __p::Draft::over(self)
            }
        }
    });
    quote! {
        /// Starts a builder.
        #vis fn builder() -> #builder<#args <Self as __p::Build>::Unset> {
            __p::Draft::<Self>::blank()
        }

        #to_builder
        #into_builder
    }
}

/// Each setter twice: on the builder, and on the type that children's builders deref to.
fn setters(cx: &Cx<'_>, required: &Required<'_>) -> Vec<(TokenStream, TokenStream)> {
    let Cx { vis, args, ty, .. } = cx;
    let builder = builder_name(cx);
    let setter = |field: &Field,
                  generics: TokenStream,
                  param: TokenStream,
                  bounds: TokenStream,
                  value: TokenStream| {
        let (name, part, notices) =
            (disowned(field.setter.as_ref()?), &field.ident, &field.notices);
        let path = required.path(cx, &name);
        let next = path.as_ref().map_or_else(
            || quote!(Self),
            |path| quote!(#builder<#args <#path as __p::Path>::Mark<__State>>),
        );
        let path = path.unwrap_or_else(|| quote!(__p::Nowhere));
        let doc = format!("Sets `{}`.", plain(part));
        let start = quote!(#[doc = #doc] #notices #vis fn #name<#generics>);
        Some((
            quote! {
                #start(self, value: #param) -> #next where #bounds {
                    __Setters::#name(&self.0, value)
                }
            },
            quote!(#start(&self, value: #param) -> __C::Next<#path> where #bounds {
                <#ty as __p::Build>::cursor_of::<__C>(self)
                    .set::<#path>(|__parts| __parts.#part = __p::Some(#value))
            }),
        ))
    };
    let data = cx.object.data().filter_map(|attribute| {
        let (param, value) = cx.argument(attribute);
        setter(&attribute.field, quote!(), param, quote!(), value)
    });
    let slots = cx.object.slots.iter().filter_map(|slot| {
        let slot_ty = cx.outside(&slot.field.ty);
        setter(
            &slot.field,
            quote!(__R),
            quote!(__R),
            quote!(__R: __p::Implements<#slot_ty>),
            quote!(__p::Implements::inject(value)),
        )
    });
    data.chain(slots).collect()
}
