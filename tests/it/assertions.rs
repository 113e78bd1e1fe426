//! The assertion macros, and what they say when they fail.

use pretty_assertions::assert_eq;
use rolecall::prelude::*;

use crate::inheritance::Employee;
use crate::support::*;

#[test]
fn attribute_assertions_pass() {
    assert_read_only!(Item);
    assert_read_only!(Employee, name, ssn, timestamp);
    assert_writable!(Employee, age);
    assert_required!(Employee, name, ssn,);
}

#[test]
fn a_failure_names_attribute_owner_and_reason() {
    assert_eq!(
        failure(|| assert_read_only!(Employee)),
        "`Person.age` is not read-only: it has the writer `set_age`.\n\
         `Person.birthdays` is not read-only: it is a counter."
    );
    assert_eq!(
        failure(|| assert_writable!(Item, price)),
        "`Item.price` is not writable: it has no writer. Declare it `#[attr(rw)]`."
    );
    assert_eq!(
        failure(|| assert_required!(Employee, age, timestamp)),
        "`Person.age` is not required: it has a default.\n`Employee.timestamp` is not \
         required: it is lazy."
    );
}

#[test]
fn an_unknown_name_gets_the_nearest() {
    assert_eq!(
        failure(|| assert_read_only!(Item, prise)),
        "`Item` has no attribute `prise`. Did you mean `price`? It has `name`, `price`."
    );
    assert_eq!(
        failure(|| assert_read_only!(Item, pricing)),
        "`Item` has no attribute `pricing`. That is a slot, not data."
    );
}

#[test]
fn an_assertion_on_nothing_fails() {
    assert_eq!(
        failure(|| assert_read_only!(Worker)),
        "`Worker` has no data attribute, so this assertion proves nothing."
    );
}

#[test]
fn same_data_shows_just_the_difference() {
    let employee = |age| Employee::builder().name("Ann").ssn("1").age(age).build();
    let (young, old) = (employee(20), Box::new(employee(60)));
    assert_same_data!(&young, employee(20));
    assert_same_data!(young, old, except: [age, timestamp]);
    assert_eq!(
        failure(|| assert_same_data!(young, old)),
        "the two `Employee`s differ in `age`, `timestamp`.\n\nDiff < left / right > :\n\
         <age: 20\n<timestamp: 1020\n>age: 60\n>timestamp: 1060\n \n\n"
    );
    assert!(
        failure(|| assert_same_data!(young, old, except: [aeg])).contains("Did you mean `age`?")
    );
}

#[derive(PartialEq)]
struct Secret(u8);

struct Handle;

#[derive(Object)]
struct Odd<T> {
    value: T,
    #[attr(default = Secret(0))]
    secret: Secret,
}

#[test]
fn what_cannot_be_compared_or_printed_is_said() {
    fn odd<T>(value: T) -> Odd<T> {
        Odd::builder().value(value).build()
    }

    assert_same_data!(odd(1), odd(1));
    assert!(failure(|| assert_same_data!(odd(1), odd(2))).contains("<value: 1\n>value: 2"));
    assert_eq!(
        failure(|| assert_same_data!(odd(Handle), odd(Handle))),
        "cannot compare `value` of `Odd`: the type is not `PartialEq`.\nImplement that, or add \
         `except: [value]`.\n"
    );
    let other = Odd::builder().value(f32::NAN).secret(Secret(1)).build();
    assert!(
        failure(|| assert_same_data!(odd(f32::NAN), other))
            .ends_with("Unequal, though they print alike: `value`, `secret`.\n")
    );
}
