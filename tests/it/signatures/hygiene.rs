use super::{Real, Wrapper};

/// The usual names mean something else here.
mod shadowed {
    #![allow(dead_code, non_camel_case_types)]

    use super::{Real, Wrapper};

    type Result<T> = ::core::result::Result<T, ()>;
    pub(super) struct Send;
    struct Sync;
    struct Sized;
    pub(super) struct Box;
    pub(super) struct Option;
    struct Some;
    struct None;
    struct Ok;
    struct Vec;
    struct Arc;
    struct Default;
    struct Clone;
    struct Future;
    struct Slot;
    pub(super) struct D;
    struct usize;
    mod std {}
    mod core {}

    #[::rolecall::role(host = host)]
    pub(super) trait Hygienic {
        fn check(&self, orig: u64, r#type: u64, host: &Host) -> Result<u64>;
        async fn later(&self, _: Box, _: Option, _: D) -> Result<Send>;
        fn r#match(&self, text: impl ::core::convert::Into<u64>) -> &u64;
    }

    impl Hygienic for Real {
        fn check(&self, orig: u64, r#type: u64, host: &Host) -> Result<u64> {
            Result::Ok(self.0 * (orig + r#type + host.r#fn))
        }
        async fn later(&self, _: Box, _: Option, _: D) -> Result<Send> {
            Result::Ok(Send)
        }
        fn r#match(&self, _: impl ::core::convert::Into<u64>) -> &u64 {
            &self.0
        }
    }

    impl HygienicAround for Wrapper {
        fn check(
            &self,
            beneath: &impl Hygienic,
            orig: u64,
            r#type: u64,
            host: &Host,
        ) -> Result<u64> {
            beneath.check(orig + 1, r#type, host)
        }
    }

    #[derive(::rolecall::Object)]
    #[object(rw)]
    pub(super) struct Host {
        r#fn: u64,
        #[attr(default = Option)]
        value: Option,
        #[attr(lazy = |_| Vec)]
        lazy: ::rolecall::Lazy<Vec>,
        count: ::rolecall::Counter,
        #[slot(handles)]
        role: HygienicSlot<Real>,
    }
}

use shadowed::{HandlesHygienic, Host, Hygienic, HygienicSlot};

four_ways!(
    shadowed_names: HygienicSlot<Real>, on_check,
    |it| it.check(1, 2, &Host::builder().r#fn(3).build()) => Ok(6), Ok(12), Ok(7)
);

#[test]
fn raw_identifiers_lose_their_prefix_in_generated_names() {
    let mut host = Host::builder().r#fn(3).build();
    host.set_fn(4);
    assert_eq!((host.r#fn(), host.check(0, 0), *host.r#match(0_u8)), (4, Ok(4), 1));
    assert_eq!(<Host as rolecall::Object>::meta().attributes().next().unwrap().name(), "fn");
}

macro_rules! declare {
    (
        $vis:vis $role:ident $slot:ident $host:ident,
        $this:ident, $method:ident($arg:ident: $ty:ty) -> $output:ty, $field:ident
    ) => {
        #[rolecall::role]
        $vis trait $role {
            fn $method(&$this, $arg: $ty, local: $ty) -> $output {
                $arg.len() + local.len()
            }
        }

        impl $role for Real {}

        #[derive(rolecall::Object)]
        $vis struct $host {
            #[attr(rw, default = "abc")]
            $field: String,
            #[slot(handles)]
            role: $slot<Real>,
        }
    };
}

declare!(pub(crate) Made MadeSlot Maker, self, measure(local: &str) -> usize, text);

#[test]
fn items_made_by_another_macro() {
    let maker = Maker::builder().build();
    assert_eq!(maker.measure(maker.text(), "de"), 5);
}

#[test]
fn items_declared_in_a_function() {
    use rolecall::prelude::*;

    #[role]
    trait Inner {
        fn get(&self) -> u64;
    }

    #[derive(Object)]
    struct Host {
        size: u64,
        #[slot(handles)]
        inner: InnerSlot,
    }

    #[derive(Default)]
    struct Seven;

    #[double(Host)]
    impl Inner for Seven {
        fn get(&self) -> u64 {
            7
        }
    }

    let host = with_role::<Seven>(Host::builder().size(1).build());
    assert_eq!(host.get() + host.size(), 8);
}

mod facade {
    pub(super) use rolecall as toolkit;
}

#[facade::toolkit::role(crate = facade::toolkit)]
trait Reexported {
    async fn get(&self) -> u64;
}

#[derive(facade::toolkit::Object)]
#[object(crate = self::facade::toolkit)]
struct Facade {
    #[slot(handles)]
    role: ReexportedSlot,
}

#[facade::toolkit::double(Facade, crate = facade::toolkit)]
impl Reexported for Real {
    async fn get(&self) -> u64 {
        self.0
    }
}

#[test]
fn the_crate_can_be_reached_by_another_path() {
    let facade = rolecall::with_role::<Real>(Facade::builder().build());
    assert_eq!(super::block_on(facade.get()), 1);
}

/// A public host whose role, default and field types are private.
mod private_parts {
    #[rolecall::role]
    pub(super) trait Secret {
        fn secret(&self) -> u64;
    }

    #[derive(Default)]
    struct Hidden;

    impl Secret for Hidden {
        fn secret(&self) -> u64 {
            1
        }
    }

    #[derive(rolecall::Object)]
    pub(crate) struct Open {
        #[attr(default)]
        hidden: Hidden,
        #[slot(handles)]
        role: SecretSlot<Hidden>,
    }
}

#[test]
fn a_private_default_can_be_doubled_from_outside() {
    use private_parts::{HandlesSecret, Open, SecretSlot};
    use rolecall::With;

    assert_eq!(Open::builder().build().secret(), 1);
    assert_eq!(Open::builder().build().with(SecretSlot::from_fn(|| 2)).secret(), 2);
}
