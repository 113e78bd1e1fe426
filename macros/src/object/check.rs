//! Generated methods, and exported keys, that would have the same name.

use proc_macro2::Ident;

use super::model::Object;
use crate::syntax::{Errors, plain, types};

/// Reports each clash with the option that renames, and drops the later method.
pub(super) fn names(object: &mut Object, errors: &mut Errors) {
    let mut methods = Taken::default();
    let mut setters = Taken::default();
    if object.has_builder {
        methods.0.push(("builder".to_owned(), "the function that starts the builder".to_owned()));
        setters.0.push(("build".to_owned(), "the method that ends the builder".to_owned()));
    }
    for attribute in &mut object.attributes {
        let field = plain(&attribute.field.ident);
        methods.claim(&mut attribute.reader, &field, "#[attr(reader = other_name)]", errors);
        methods.claim(&mut attribute.writer, &field, "#[attr(writer = other_name)]", errors);
        if object.has_builder && !attribute.is_derived() {
            setters.claim(
                &mut attribute.field.setter,
                &field,
                "#[attr(setter = other_name)]",
                errors,
            );
        }
    }
    for slot in &mut object.slots {
        let field = plain(&slot.field.ident);
        methods.claim(&mut slot.control, &field, "#[slot(control = other_name)]", errors);
        if object.has_builder {
            setters.claim(&mut slot.field.setter, &field, "#[slot(setter = other_name)]", errors);
        }
    }
    for attribute in &mut object.attributes {
        let field = plain(&attribute.field.ident);
        attribute.delegations.retain(|delegation| {
            let mut name = Some(delegation.sig.ident.clone());
            methods.claim(
                &mut name,
                &field,
                &format!("fn other_name(..) = {}", delegation.target),
                errors,
            );
            name.is_some()
        });
    }
    handled_once(object, errors);
    keys(object, errors);
}

fn keys(object: &Object, errors: &mut Errors) {
    let mut taken = Vec::new();
    for attribute in object.data().filter(|it| it.is_exported) {
        let key = attribute.key.value();
        if taken.contains(&key) {
            let advice = "give this one another with `#[attr(rename = \"..\")]`";
            errors.add(&attribute.key, format!("another attribute has the key `{key}`; {advice}"));
        }
        taken.push(key);
    }
}

/// Each name in use, and what uses it.
#[derive(Default)]
struct Taken(Vec<(String, String)>);

impl Taken {
    fn claim(
        &mut self,
        method: &mut Option<Ident>,
        field: &str,
        rename: &str,
        errors: &mut Errors,
    ) {
        let Some(ident) = method.take() else { return };
        let name = plain(&ident);
        if let Some((_, user)) = self.0.iter().find(|(taken, _)| *taken == name) {
            return errors.add(
                &ident,
                format!("`{name}` is already the name of {user}; rename this one with `{rename}`"),
            );
        }
        self.0.push((name, format!("a method for the field `{field}`")));
        *method = Some(ident);
    }
}

/// A host answers a role from one slot. Types that differ in spelling alone are left to the
/// compiler, since `RepoSlot<User>` and `RepoSlot<Order>` may be two roles.
fn handled_once(object: &mut Object, errors: &mut Errors) {
    let mut handled = Vec::new();
    for slot in &mut object.slots {
        let Some(token) = &slot.handles else { continue };
        let ty = types::display(&slot.field.ty);
        if handled.contains(&ty) {
            errors.add(
                token,
                "another slot already handles this role, and a host can answer from one only; \
                 remove this `handles`, and call the field directly",
            );
            slot.handles = None;
        }
        handled.push(ty);
    }
}
