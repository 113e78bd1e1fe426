use rolecall::prelude::*;

use crate::support::*;

mod family {
    use super::*;

    #[derive(Object, Clone)]
    pub(super) struct Top {
        #[attr(default = 1)]
        size: u32,
    }

    impl Top {
        pub(super) fn own_size(&self) -> u32 {
            self.size
        }
    }

    #[derive(Object, Clone)]
    #[object(serde)]
    pub(crate) struct Person {
        name: String,
        #[attr(rw, default, trigger = |it, _| it.birthdays.inc())]
        age: u8,
        /// Birthdays
        birthdays: Counter,
        #[slot(handles)]
        work: WorkSlot<Log>,
    }
}

pub(crate) use family::Person;
use family::Top;

#[derive(Object, Clone)]
struct Mid {
    #[attr(extends(size = 2))]
    top: Top,
}

#[derive(Object, Clone)]
struct Leaf {
    #[attr(extends)]
    mid: Mid,
    #[attr(rw, default = 3)]
    size: u32,
}

#[test]
fn a_child_changes_a_default_or_redeclares() {
    let (top, mid, mut leaf) =
        (Top::builder().build(), Mid::builder().build(), Leaf::builder().build());
    assert_eq!(
        (top.size(), mid.size(), leaf.size(), Mid::builder().size(9).build().size()),
        (1, 2, 3, 9)
    );
    leaf.set_size(4);
    assert_eq!((leaf.size(), leaf.own_size()), (4, 2));

    assert_read_only!(Top, size);
    assert_read_only!(Mid, size);
    assert_writable!(Leaf, size);
    let listed: Vec<_> =
        Leaf::meta().attributes().map(|it| (it.to_string(), it.text(&leaf).unwrap())).collect();
    assert_eq!(listed, [("Leaf.size".to_owned(), "4".to_owned())]);
}

#[derive(Object, Clone)]
#[object(serde)]
pub(crate) struct Employee {
    ssn: String,
    #[attr(extends)]
    person: Person,
    #[attr(lazy = |it| u64::from(it.age()) + 1000)]
    timestamp: Lazy<u64>,
    #[attr(derived = |it| it.run(it.age().into()))]
    output: Derived<u64>,
}

#[derive(Object, Clone)]
#[object(serde)]
pub(crate) struct Intern {
    #[attr(extends(name = "intern", age = 20))]
    employee: Employee,
    school: String,
}

fn names(attributes: impl Iterator<Item = rolecall::Attribute>) -> Vec<&'static str> {
    attributes.map(|attribute| attribute.name()).collect()
}

#[test]
fn metadata_lists_inherited_attributes_first() {
    let (employee, intern) = (Employee::meta(), Intern::meta());
    assert_eq!(names(employee.required_attributes()), ["name", "ssn"]);
    assert_eq!(names(employee.own_attributes()), ["ssn", "timestamp"]);
    assert_eq!(
        names(intern.attributes()),
        ["name", "age", "birthdays", "ssn", "timestamp", "school"]
    );
    assert_eq!(names(intern.required_attributes()), ["ssn", "school"]);
    assert_eq!(intern.attribute("name").unwrap().owner(), Person::meta());
    assert_eq!(format!("{:?}", intern.slots().collect::<Vec<_>>()), "[Person.work: WorkSlot]");
}

#[test]
fn one_builder_sets_every_level_in_any_order() {
    let builder = Intern::builder().school("x");
    let intern = builder.ssn("1").name("Ann").school("y").age(3).build();
    assert_eq!(
        (intern.name(), intern.ssn(), intern.school(), intern.timestamp()),
        ("Ann", "1", "y", 1003)
    );

    let copy = intern.to_builder().name("Bea").build();
    assert_eq!(
        (copy.name(), copy.ssn(), counter_summary(&copy).entries()),
        ("Bea", "1", &[("Birthdays", 1)][..])
    );
}

#[test]
fn a_default_for_a_grandparent_meets_its_requirement_and_runs_no_trigger() {
    let intern = Intern::builder().ssn("1").school("x").build();
    assert_eq!((intern.name(), intern.age(), intern.birthdays().get()), ("intern", 20, 0));
}

#[test]
fn a_child_answers_its_parents_writers_and_roles() {
    #[derive(Default)]
    struct Lazybones;
    impl WorkAround for Lazybones {
        fn run(&self, orig: &impl Work, x: u64) -> u64 {
            orig.run(x) / 2
        }
    }

    let mut intern = Intern::builder().ssn("1").school("x").build();
    assert_eq!(intern.output(), 200);
    intern.set_age(2);
    assert_eq!(intern.output(), 20);

    let mut intern = intern.with_role::<Lazybones>();
    assert_eq!((intern.output(), intern.does::<Lazybones>()), (10, true));
    intern.work_slot().undo();
    assert_eq!((intern.output(), intern.run(1)), (20, 10));
}

#[test]
fn a_builder_that_was_already_used_says_so() {
    let builder = Employee::builder().ssn("1");
    let _first = builder.name("Ann");
    assert!(
        failure(|| builder.name("Bea"))
            .starts_with("this builder was used after one of its setters")
    );
}
