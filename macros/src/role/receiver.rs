//! The forms of `self`, and how to take each apart and put it together again.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Lifetime, ReceiverKind, Type};

use crate::syntax::types::{bare, inside, is_ident};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Receiver {
    Ref,
    Mut,
    Value,
    Boxed,
    PinMut,
    PinBox,
    Shared(Pointer),
    RefShared(Pointer),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pointer {
    Arc,
    Rc,
}

/// What a call needs of the slot and of the double.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Ref,
    Mut,
    Owned,
    Shared,
}

impl ToTokens for Pointer {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(if *self == Self::Arc { quote!(Arc) } else { quote!(Rc) });
    }
}

impl Receiver {
    /// The form, and the lifetime of its reference if that is named.
    pub(super) fn parse(receiver: &syn::Receiver) -> Option<(Self, Option<Lifetime>)> {
        match &receiver.kind {
            ReceiverKind::Value => Some((Self::Value, None)),
            ReceiverKind::Reference(_, lifetime, None) => Some((Self::Ref, lifetime.clone())),
            ReceiverKind::Reference(_, lifetime, Some(_)) => Some((Self::Mut, lifetime.clone())),
            ReceiverKind::Typed(_, ty) => Self::of_type(ty),
            _ => None,
        }
        .map(|(form, lifetime)| (form, lifetime.filter(|lifetime| lifetime.ident != "_")))
    }

    /// The form of a type that is `Self` or points to it.
    pub(super) fn of_type(ty: &Type) -> Option<(Self, Option<Lifetime>)> {
        if is_ident(ty, "Self") {
            return Some((Self::Value, None));
        }
        if let Type::Reference(reference) = bare(ty) {
            let form = match (Self::of_type(&reference.elem)?.0, reference.mutability) {
                (Self::Value, None) => Self::Ref,
                (Self::Value, Some(_)) => Self::Mut,
                (Self::Shared(pointer), None) => Self::RefShared(pointer),
                _ => return None,
            };
            return Some((form, reference.lifetime.clone()));
        }
        ["Box", "Arc", "Rc", "Pin"].into_iter().find_map(|name| {
            let (inner, lifetime) = Self::of_type(inside(ty, name)?)?;
            let form = match (name, inner) {
                ("Box", Self::Value) => Self::Boxed,
                ("Arc", Self::Value) => Self::Shared(Pointer::Arc),
                ("Rc", Self::Value) => Self::Shared(Pointer::Rc),
                ("Pin", Self::Mut) => Self::PinMut,
                ("Pin", Self::Boxed) => Self::PinBox,
                _ => return None,
            };
            Some((form, lifetime))
        })
    }

    pub(super) fn access(self) -> Access {
        match self {
            Self::Ref => Access::Ref,
            Self::Mut | Self::PinMut => Access::Mut,
            Self::Value | Self::Boxed | Self::PinBox => Access::Owned,
            Self::Shared(_) | Self::RefShared(_) => Access::Shared,
        }
    }

    pub(super) fn pointer(self) -> Option<Pointer> {
        match self {
            Self::Shared(pointer) | Self::RefShared(pointer) => Some(pointer),
            _ => None,
        }
    }

    pub(super) fn is_pinned(self) -> bool {
        matches!(self, Self::PinMut | Self::PinBox)
    }

    pub(super) fn borrows(self) -> bool {
        matches!(self, Self::Ref | Self::Mut | Self::PinMut | Self::RefShared(_))
    }

    /// This form around the type `target`. `private` is the path of the runtime's private module.
    pub(super) fn ty(
        self,
        private: &TokenStream,
        lifetime: Option<&Lifetime>,
        target: impl ToTokens,
    ) -> TokenStream {
        match self {
            Self::Ref => quote!(&#lifetime #target),
            Self::Mut => quote!(&#lifetime mut #target),
            Self::Value => quote!(#target),
            Self::Boxed => quote!(#private::Box<#target>),
            Self::PinMut => quote!(#private::Pin<&#lifetime mut #target>),
            Self::PinBox => quote!(#private::Pin<#private::Box<#target>>),
            Self::Shared(pointer) => quote!(#private::#pointer<#target>),
            Self::RefShared(pointer) => quote!(&#lifetime #private::#pointer<#target>),
        }
    }

    /// The receiver as a method declares it.
    pub(super) fn declare(self, private: &TokenStream, lifetime: Option<&Lifetime>) -> TokenStream {
        match self {
            Self::Ref | Self::Mut | Self::Value => self.ty(private, lifetime, quote!(self)),
            _ => {
                let ty = self.ty(private, lifetime, quote!(Self));
                quote!(self: #ty)
            }
        }
    }

    /// From a value of this form to what its [`Access`] needs.
    pub(super) fn open(self, value: impl ToTokens) -> TokenStream {
        match self {
            Self::Boxed => quote!((*#value)),
            Self::PinMut => quote!(__p::Pin::get_mut(#value)),
            Self::PinBox => quote!((*__p::Pin::into_inner(#value))),
            _ => quote!(#value),
        }
    }

    /// The reverse of [`open`](Self::open). A shared form starts from its pointer.
    pub(super) fn close(self, value: impl ToTokens) -> TokenStream {
        match self {
            Self::Boxed => quote!(__p::Box::new(#value)),
            Self::PinMut => quote!(__p::Pin::new(#value)),
            Self::PinBox => quote!(__p::Box::pin(#value)),
            Self::RefShared(_) => quote!(&#value),
            _ => quote!(#value),
        }
    }
}
