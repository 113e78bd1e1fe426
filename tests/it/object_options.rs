//! Checks, computed defaults, lending readers and renamed keys.

use rolecall::prelude::*;
use serde_json::json;

use crate::support::failure;

#[derive(Debug, PartialEq)]
struct Backwards(u32);

#[derive(Object, Debug, Clone)]
#[object(serde, check = Self::is_ordered, error = Backwards)]
struct Span {
    from: u32,
    #[attr(default_from = |span: &Self| span.from + 1)]
    to: u32,
    #[attr(default_from = Self::describe)]
    label: String,
}

impl Span {
    fn is_ordered(&self) -> Result<(), Backwards> {
        if self.from <= self.to { Ok(()) } else { Err(Backwards(self.from - self.to)) }
    }

    fn describe(&self) -> String {
        format!("{}..{}", self.from, self.to)
    }
}

#[derive(Object, Debug)]
#[object(check = |it: &Self| if it.from() == 0 { Err("too early") } else { Ok(()) })]
struct Shift {
    #[attr(extends)]
    span: Span,
}

#[test]
fn builds_copies_and_imports_are_checked() {
    let span = Span::builder().from(5).try_build().unwrap();
    assert_eq!(span.to_builder().to(2).try_build().unwrap_err(), Backwards(3));
    assert!(
        failure(|| span.to_builder().to(2).build()).contains("`Span` is not valid: Backwards(3)")
    );
    let imported = serde_json::from_value::<Span>(json!({"from": 5, "to": 4}));
    assert_eq!(imported.unwrap_err().to_string(), "cannot import `Span`: Backwards(1)");
}

#[test]
fn a_child_is_checked_after_its_parent() {
    let shift = |from, to| Shift::builder().from(from).to(to).try_build();
    assert_eq!(shift(2, 1).unwrap_err().downcast::<Backwards>().unwrap(), Backwards(1));
    assert!(shift(0, 1).unwrap_err() == "too early" && shift(0, 1).unwrap_err() != "too late");
    assert!(shift(1, 1).is_ok());
}

#[test]
fn computed_defaults_see_the_earlier_ones_and_give_way_to_values() {
    assert_eq!(Span::builder().from(5).build().label(), "5..6");
    assert_eq!(
        Span::builder().from(5).to(9).label("x").build().to_builder().from(1).build().label(),
        "x"
    );
    assert_eq!(serde_json::from_value::<Span>(json!({"from": 1})).unwrap().label(), "1..2");
}

#[derive(Object, Debug, PartialEq)]
#[object(serde, as_ref, rename_all = "camelCase")]
struct Person {
    given_name: Option<String>,
    #[attr(rename = "SSN")]
    social_security_number: Option<u32>,
}

#[test]
fn readers_lend_and_keys_are_renamed() {
    let ann = Person::builder().given_name("Ann").social_security_number(Some(1)).build();
    assert_eq!((ann.given_name(), ann.social_security_number()), (Some("Ann"), Some(&1)));
    let exported = serde_json::to_value(&ann).unwrap();
    assert_eq!(exported, json!({"givenName": "Ann", "SSN": 1}));
    assert_eq!(serde_json::from_value::<Person>(exported).unwrap(), ann);
    let old = serde_json::from_value::<Person>(json!({"given_name": "Ann"}));
    assert!(old.unwrap_err().to_string().contains("its key is `givenName`"));
}

#[derive(Object)]
#[object(serde)]
struct Clashing {
    #[attr(extends)]
    person: Person,
    #[attr(default, rename = "SSN")]
    number: u32,
}

#[test]
fn a_key_that_a_parent_has_too_is_refused() {
    let error = serde_json::to_string(&Clashing::builder().build()).unwrap_err();
    assert!(error.to_string().contains("have the key `SSN`"));
}
