//! Each kind of signature gives the same results and effects, in the same order, whether the
//! implementation is bare, a slot's default, spied on, or injected.

use std::fmt::Display;
use std::future::{Future, ready};
use std::io;
use std::pin::Pin;
use std::sync::{Arc, Mutex};

use async_trait::async_trait;
use rolecall::role;

use super::block_on;

#[derive(Clone, Default)]
struct Diary(Arc<Mutex<Vec<String>>>);

impl Diary {
    fn note<T: Display>(&self, event: T) -> T {
        self.0.lock().unwrap().push(event.to_string());
        event
    }
}

/// Notes that it is dropped.
struct Guard(Diary);

impl Drop for Guard {
    fn drop(&mut self) {
        self.0.note("dropped");
    }
}

/// A module for one method: its signature, the implementation's body, and code that drives it.
macro_rules! same {
    ($name:ident $(#[$attr:meta])* [$($sig:tt)*] $end:tt $body:block |$it:ident, $diary:ident| $drive:expr) => {
        mod $name {
            use super::*;

            #[role]
            $(#[$attr])*
            trait Subject {
                $($sig)* $end
            }

            $(#[$attr])*
            impl Subject for Diary {
                $($sig)* $body
            }

            #[allow(unused_mut, reason = "only some receivers need it")]
            fn drive<T: Subject + Unpin + Send + Sync + 'static>(hold: impl FnOnce(Diary) -> T) -> Vec<String> {
                let $diary = Diary::default();
                let mut $it = hold($diary.clone());
                $diary.note(format!("{:?}", $drive));
                let events = $diary.0.lock().unwrap().clone();
                events
            }

            #[test]
            fn behaves_as_the_bare_implementation() {
                let bare = drive(|diary| diary);
                assert!(bare.len() > 1, "the implementation must have an effect");
                assert_eq!(drive(SubjectSlot::from), bare, "as the default");
                assert_eq!(drive(<SubjectSlot>::inject), bare, "injected");
                #[cfg(feature = "testing")]
                {
                    let spied = |diary| {
                        let mut slot = SubjectSlot::from(diary);
                        drop(SubjectSlot::control(&mut slot).on_run().spy());
                        slot
                    };
                    assert_eq!(drive(spied), bare, "spied on");
                }
            }
        }
    };
}

same!(plain [fn run(&self, n: u8) -> u8]; { self.note(n) } |it, diary| it.run(1));
same!(mutable [fn run(&mut self, n: &mut u8)]; { *n += self.note(1) } |it, diary| it.run(&mut 1));
same!(owned [fn run(self) -> u8]; { self.note(1) } |it, diary| it.run());
same!(boxed [fn run(self: Box<Self>) -> u8]; { self.note(1) } |it, diary| Box::new(it).run());
same!(shared [fn run(self: Arc<Self>) -> u8]; { self.note(1) } |it, diary| Arc::new(it).run());
same!(pinned [fn run(self: Pin<&mut Self>) -> u8]; { self.note(1) } |it, diary| Pin::new(&mut it).run());
same!(borrowed [fn run<'a>(&self, text: &'a str) -> &'a str]; { self.note(text) } |it, diary| it.run("a"));
same!(chained [fn run(&mut self) -> &mut Self]; { self.note(1); self } |it, diary| { it.run().run(); });
same!(overridden [fn run(&self) -> u8] { 0 } { self.note(1) } |it, diary| it.run());
same!(sized [fn run(&self) -> u8 where Self: Sized] { 0 } { self.note(1) } |it, diary| it.run());
same!(dropped_argument [fn run(&self, _guard: Guard)]; { self.note("body"); }
    |it, diary| it.run(Guard(diary.clone())));
same!(displayed [fn run(&self, what: impl Display)]; { self.note(format!("{what:>4}")); } |it, diary| it.run(1));
same!(callback [fn run(&self, each: impl FnMut(u8))]; { let mut each = each; each(self.note(1)); each(self.note(2)) }
    |it, diary| it.run(|n| _ = diary.note(n * 10)));
same!(lazy_argument [fn run(&self, items: impl Iterator<Item = u8>) -> usize]; { self.note(0); items.take(2).count() }
    |it, diary| it.run((1..).map(|n| diary.note(n))));
same!(writer [fn run(&self, out: &mut impl io::Write) -> bool]; { out.write_all(&[self.note(1)]).is_ok() }
    |it, diary| { let mut out = Vec::new(); (it.run(&mut out), out) });
same!(lazy_result [fn run(&self, step: &u8) -> impl Iterator<Item = u8>]; { (1..).map(move |n| self.note(n * step)) }
    |it, diary| (it.run(&2).inspect(|_| _ = diary.note("got")).take(2).count()));
same!(async_fn [async fn run(&self, _guard: Guard) -> u8]; { self.note(1) } |it, diary| {
    drop(it.run(Guard(diary.clone())));
    let future = it.run(Guard(diary.clone()));
    diary.note("made");
    block_on(future)
});
same!(by_async_trait #[async_trait] [async fn run(&self, _guard: Guard) -> u8]; { self.note(1) } |it, diary| {
    drop(it.run(Guard(diary.clone())));
    let future = it.run(Guard(diary.clone()));
    diary.note("made");
    block_on(future)
});
same!(eager_future [fn run(&self) -> impl Future<Output = u8> + Send]; { ready(self.note(1)) } |it, diary| {
    let future = it.run();
    diary.note("made");
    block_on(future)
});
same!(eager_with_a_stand_in [fn run(&self, text: impl AsRef<str> + Send) -> impl Future<Output = usize> + Send];
    { ready(self.note(text.as_ref()).len()) } |it, diary| {
    let future = it.run("a");
    diary.note("made");
    block_on(future)
});
same!(eager_boxed [fn run(&self) -> Pin<Box<dyn Future<Output = u8> + Send>>]; { Box::pin(ready(self.note(1))) }
    |it, diary| {
    let future = it.run();
    diary.note("made");
    block_on(future)
});
