use pretty_assertions::assert_eq;
use rolecall::registry;

use crate::support::failure;

mod tidy {
    use rolecall::prelude::*;

    #[derive(Object)]
    struct Zebra {
        stripes: u8,
    }

    #[derive(Object)]
    struct Ant {
        legs: u8,
    }

    #[derive(Object)]
    #[expect(dead_code, reason = "it is here not to be listed")]
    struct Generic<T> {
        #[attr(rw)]
        value: T,
    }

    #[role]
    pub(super) trait Feed {
        fn feed(&self);
    }
}

mod tidy_not {
    use rolecall::prelude::*;

    #[derive(Object)]
    struct Meter {
        /// Ticks
        ticks: Counter,
        tocks: Counter,
    }

    #[role]
    trait Lonely {
        fn call(&self);
    }

    #[derive(Default)]
    struct Feeder;

    #[double]
    impl super::tidy::Feed for Feeder {
        fn feed(&self) {}
    }
}

#[test]
fn items_are_listed_in_source_order_with_their_places() {
    let tidy = registry().within("registry::tidy");
    let objects: Vec<_> =
        tidy.objects().iter().map(|it| format!("{} {}", it.name(), it.location())).collect();
    assert_eq!(objects, [format!("Zebra {}:9", file!()), format!("Ant {}:14", file!())]);

    let doubles = registry().within(module_path!()).doubles();
    let doubles: Vec<_> =
        doubles.iter().map(|it| (it.name(), it.role(), it.location().module())).collect();
    assert_eq!(doubles, [("Feeder", tidy.roles()[0], "it::registry::tidy_not")]);
}

#[test]
fn the_checks_pass_on_a_tidy_module() {
    registry().within("registry::tidy").assert_attributes_read_only();
    registry().within("registry::tidy").assert_roles_have_doubles();
    registry().within("inheritance").assert_counters_documented();
}

#[test]
fn the_checks_name_what_fails() {
    let (untidy, file) = (registry().within("registry"), file!());
    assert_eq!(
        failure(|| untidy.assert_counters_documented()),
        format!(
            "not every counter in `registry` passes:\n  `Meter.tocks` has no doc comment \
             ({file}:35)"
        )
    );
    assert_eq!(
        failure(|| untidy.assert_roles_have_doubles()),
        format!("not every role in `registry` passes:\n  `Lonely` has no `#[double]` ({file}:42)")
    );
    assert!(
        failure(|| untidy.assert_attributes_read_only())
            .contains("`Meter.ticks` is not read-only: it is a counter")
    );
}

#[test]
fn a_check_that_matched_nothing_fails() {
    let message = failure(|| registry().within("registry::tidy").assert_counters_documented());
    assert!(message.starts_with("the check found no counter in `registry::tidy`"));
    assert!(
        failure(|| registry().within("regis").assert_attributes_read_only())
            .contains("proves nothing")
    );
}
