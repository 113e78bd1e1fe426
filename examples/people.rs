//! Inheritance, required and lazy attributes, and copies of a wholly read-only object.

use std::time::SystemTime;

use rolecall::prelude::*;

#[derive(Object, Debug, Clone)]
struct Person {
    /// The full name
    name: String,
}

#[derive(Object, Debug, Clone)]
struct Employee {
    #[attr(extends)]
    person: Person,
    /// The social security number
    #[attr(tag = "pii")]
    ssn: String,
    /// When the record was first looked at
    #[attr(lazy = |_| SystemTime::now())]
    timestamp: Lazy<SystemTime>,
}

fn main() {
    for attribute in Employee::meta().attributes() {
        let kind = format!("{:?}", attribute.kind());
        println!("{:<20} {kind:<9} {}", attribute.to_string(), attribute.doc());
    }
    assert_required!(Employee, name, ssn);
    assert_read_only!(Employee);

    let ann = Employee::builder().name("Ann").ssn("000-00-0000").build();
    let first_read = *ann.timestamp();
    let bea = ann.to_builder().name("Bea").build();
    println!(
        "\n{} has a copy named {}, with the same number {}.",
        ann.name(),
        bea.name(),
        bea.ssn()
    );

    assert_eq!((ann.name(), *bea.timestamp()), ("Ann", first_read));
    assert_same_data!(ann, bea, except: [name]);
}
