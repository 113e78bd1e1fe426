//! A warning at each method that a slot cannot always forward to what it holds.
//!
//! A macro on stable Rust can warn only by using something deprecated.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use syn::Path;

use super::pointers;
use crate::role::model::{Dispatch, Method, Role};
use crate::role::parse::std_traits;
use crate::syntax::types::display;
use crate::syntax::{attrs, bounds_on, plain, predicates};

pub(super) fn all(role: &Role) -> TokenStream {
    let methods = role.written().filter_map(|method| {
        let conditions = attrs::named(&method.declared.attrs, &["cfg"]);
        Some((&method.declared.sig.ident, conditions, of_method(role, method)?))
    });
    let traits = role
        .foreign
        .iter()
        .map(|it| (it, None))
        .chain(role.restated.iter().map(|it| (it, Some(it))));
    let traits = traits.filter_map(|(path, supertrait)| {
        Some((&path.segments.last()?.ident, quote!(), of_trait(role, path, supertrait)?))
    });
    let found: Vec<_> = methods.chain(traits).collect();
    let is_known = |name: &&Ident| {
        role.methods.iter().any(|it| it.name() == *name) || found.iter().any(|it| it.0 == *name)
    };
    let unknown = role.acknowledged.iter().filter(|name| !is_known(name)).map(|name| {
        let advice = "the role has no method or restated trait of this name; remove it";
        syn::Error::new(name.span(), advice).into_compile_error()
    });
    let warnings = found.iter().filter(|it| !role.acknowledged.contains(it.0)).map(
        |(name, conditions, why)| {
            let note = format!("{why} To accept this, write `#[role(allow_unforwarded({name}))]`.");
            let used = quote_spanned!(name.span()=> unforwarded);
            let cfg = attrs::named(&role.item.attrs, &["cfg"]);
            // A crate that denies warnings still compiles.
            quote! {
                #cfg #conditions
                #[warn(warnings, deprecated)]
                const _: () = {
                    #[deprecated(note = #note)]
                    const fn unforwarded() {}
                    #used();
                };
            }
        },
    );
    warnings.chain(unknown).collect()
}

fn of_method(role: &Role, method: &Method) -> Option<String> {
    let (name, slot) = (plain(method.name()), format!("{}Slot", plain(&role.item.ident)));
    let bounds = predicates(&method.sig.generics).filter_map(|it| bounds_on(it, "Self")).flatten();
    let bounds: Vec<_> =
        bounds.map(display).filter(|it| it != "Sized" && it != "'static").collect();
    match method.dispatch {
        Dispatch::Impossible => {
            let effect = if method.is_provided() {
                "so it runs the trait's own body and skips any override"
            } else {
                "so the call panics"
            };
            let way_round = match &*bounds {
                [] => format!("Write `dyn {}` in place of `Self`", plain(&role.item.ident)),
                bounds => format!("Make `{}` a supertrait of the role", bounds.join(" + ")),
            };
            Some(format!(
                "a slot cannot forward `{name}`, {effect}. {way_round}, or call the method on \
                 `{slot}::control(&mut slot).production_mut()`."
            ))
        }
        _ if pointers::skip(role, method) => Some(format!(
            "a pointer may hold a trait object, so it runs the trait's own body for `{name}` and \
             skips any override. Remove `Self: Sized`, or implement the role for the pointer yourself."
        )),
        Dispatch::Production | Dispatch::Typed(..)
            if method.receiver.is_some() && role.module.is_none() =>
        {
            Some(format!(
                "only a slot's default can answer `{name}`, since Rust has no dynamic call for its \
                 signature; on an injected implementation the call panics. Name the implementation as \
                 the default, as in `{slot}<YourType>`."
            ))
        }
        _ => None,
    }
}

fn of_trait(role: &Role, path: &Path, supertrait: Option<&Path>) -> Option<String> {
    let is_its = |it: &&Method| it.supertrait.as_ref().map(display) == supertrait.map(display);
    let restated: Vec<_> = role.written().filter(is_its).map(|method| &method.declared).collect();
    std_traits::provided(path, &restated).is_none().then(|| {
        format!(
            "a macro cannot see whether `{}` has provided methods. For any that is not restated here, \
             a slot runs the trait's own body and skips the implementation's override. Restate them all.",
            display(path)
        )
    })
}
