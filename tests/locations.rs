//! Failures point at the test's own line. Seeing that takes a panic hook, hence a process of its own.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};

use rolecall::prelude::*;

thread_local!(static LAST: RefCell<String> = const { RefCell::new(String::new()) });

#[role]
trait Tax {
    fn tax(&self) -> u64;
}

#[derive(Object)]
struct Article {
    #[attr(rw)]
    price: u64,
    #[slot(handles)]
    tax: TaxSlot,
}

/// Asserts that the expression panics on the line where it stands.
macro_rules! fails_here {
    ($code:expr) => {
        assert!(panic::catch_unwind(AssertUnwindSafe(|| $code)).is_err());
        assert_eq!(LAST.take(), format!("{}:{}", file!(), line!()), stringify!($code));
    };
}

#[test]
fn failures_point_at_the_caller() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        let at = info.location().unwrap();
        LAST.set(format!("{}:{}", at.file(), at.line()));
        usual(info);
    }));
    let articles = Factory::new(|n| Article::builder().price(n).build());
    let mut article = articles.build();

    fails_here!(article.tax());
    let spy = article.tax_slot().on_tax().spy();
    fails_here!(spy.assert_called());
    fails_here!(spy.assert_called_times(1));
    fails_here!(spy.assert_called_with(&[]));
    fails_here!(spy.assert_calls(&[&[]]));
    fails_here!(spy.assert_called_before(&spy));
    fails_here!(assert_call_order!(spy));
    fails_here!(article.tax());
    fails_here!(assert_read_only!(Article));
    fails_here!(assert_same_data!(article, articles.build()));
    fails_here!(articles.vary("none"));
    fails_here!(rolecall::registry().assert_roles_have_doubles());
    fails_here!(Contract::<TaxSlot>::new().check(|_| ()));
    fails_here!(Contract::<TaxSlot>::new().also("empty", |_| ()).check(|tax| _ = tax.tax()));
}
