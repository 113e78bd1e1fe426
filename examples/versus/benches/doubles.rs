//! One stubbed call, and the life of a double, in each library.

use std::hint::black_box;

use divan::Bencher;

fn main() {
    divan::main();
}

/// The same two benchmarks for each library. Its module gives `stubbed()`, whose `rate` is 5.
macro_rules! compare {
    ($($(#[$when:meta])? $library:ident),*) => {
        mod call {
            use super::*;
            $($(#[$when])?
            #[divan::bench(sample_size = 10_000)]
            fn $library(bencher: Bencher) {
                use crate::$library::Rates as _;
                let double = crate::$library::stubbed();
                assert_eq!(double.rate(100), 5);
                bencher.bench_local(|| black_box(&double).rate(black_box(100)));
            })*
        }

        mod life {
            use super::*;
            $($(#[$when])?
            #[divan::bench(sample_size = 1_000)]
            fn $library() -> u64 {
                use crate::$library::Rates as _;
                black_box(crate::$library::stubbed()).rate(black_box(100))
            })*
        }
    };
}

compare!(
    by_hand,
    rolecall,
    mockall,
    unimock,
    faux,
    #[cfg(debug_assertions)]
    mry
);

mod by_hand {
    pub trait Rates {
        fn rate(&self, price: u64) -> u64;
    }

    struct Five;

    impl Rates for Five {
        fn rate(&self, _: u64) -> u64 {
            5
        }
    }

    impl Rates for Box<dyn Rates> {
        fn rate(&self, price: u64) -> u64 {
            (**self).rate(price)
        }
    }

    pub fn stubbed() -> Box<dyn Rates> {
        Box::new(Five)
    }
}

mod rolecall {
    #[::rolecall::role]
    pub trait Rates {
        fn rate(&self, price: u64) -> u64;
    }

    #[derive(Default)]
    pub struct Real;

    impl Rates for Real {
        fn rate(&self, price: u64) -> u64 {
            price * 15 / 100
        }
    }

    pub fn stubbed() -> RatesSlot<Real> {
        let mut slot = RatesSlot::default();
        RatesSlot::control(&mut slot).on_rate().returns(5);
        slot
    }
}

mod mockall {
    #[::mockall::automock]
    pub trait Rates {
        fn rate(&self, price: u64) -> u64;
    }

    pub fn stubbed() -> MockRates {
        let mut mock = MockRates::new();
        mock.expect_rate().return_const(5_u64);
        mock
    }
}

mod unimock {
    use ::unimock::{MockFn, Unimock, matching, unimock};

    #[unimock(api = RatesMock)]
    pub trait Rates {
        fn rate(&self, price: u64) -> u64;
    }

    pub fn stubbed() -> Unimock {
        Unimock::new(RatesMock::rate.each_call(matching!(_)).returns(5_u64))
    }
}

mod faux {
    pub trait Rates {
        fn rate(&self, price: u64) -> u64;
    }

    #[::faux::create]
    pub struct Real {}

    #[::faux::methods]
    impl Rates for Real {
        fn rate(&self, price: u64) -> u64 {
            price * 15 / 100
        }
    }

    pub fn stubbed() -> Real {
        let mut mock = Real::faux();
        ::faux::when!(mock.rate).then_return(5);
        mock
    }
}

// mry generates no mock in a release build.
#[cfg(debug_assertions)]
mod mry {
    #[::mry::mry]
    pub trait Rates {
        fn rate(&self, price: u64) -> u64;
    }

    pub fn stubbed() -> MockRates {
        let mut mock = MockRates::default();
        mock.mock_rate(::mry::Any).returns(5);
        mock
    }
}
