//! The methods on either side of the line between those whose body the runtime has, and the rest.

#![allow(clippy::too_many_arguments, clippy::many_single_char_names)]

macro_rules! both_sides {
    ($module:ident $(#[$style:meta])?) => {
        mod $module {
            use rolecall::prelude::*;

            use super::super::{Real, Wrapper, block_on};

            #[role]
            $(#[$style])?
            trait Lending {
                async fn five(&self, a: &str, b: &mut Vec<u64>, c: &u64, d: &[u64], e: &u64) -> u64;
                async fn seven(&self, a: &u64, b: &u64, c: &u64, d: &u64, e: &u64, f: &u64, g: &u64) -> u64;
                async fn forever(&self, a: &'static str, b: &str) -> usize;
            }

            $(#[$style])?
            impl Lending for Real {
                async fn five(&self, a: &str, b: &mut Vec<u64>, c: &u64, d: &[u64], e: &u64) -> u64 {
                    b.push(self.0);
                    a.len() as u64 + c + d[0] + e
                }
                async fn seven(&self, a: &u64, b: &u64, c: &u64, d: &u64, e: &u64, f: &u64, g: &u64) -> u64 {
                    self.0 * (a + b + c + d + e + f + g)
                }
                async fn forever(&self, a: &'static str, b: &str) -> usize {
                    a.len() + b.len()
                }
            }

            impl LendingAround for Wrapper {}

            fn five(it: &impl Lending) -> (u64, Vec<u64>) {
                let mut pushed = Vec::new();
                (block_on(it.five("a", &mut pushed, &20, &[300], &4000)), pushed)
            }

            fn seven(it: &impl Lending) -> u64 {
                block_on(it.seven(&1, &2, &3, &4, &5, &6, &7))
            }

            four_ways!(five_borrows: LendingSlot<Real>, on_five,
                |it| five(&it) => (4321, vec![1]), (4321, vec![2]), (4321, vec![1]));
            four_ways!(seven_borrows: LendingSlot<Real>, on_seven, |it| seven(&it) => 28, 56, 28);
            four_ways!(a_static_borrow: LendingSlot<Real>, on_forever,
                |it| block_on(it.forever("ab", &String::from("c"))) => 3, 3, 3);

            #[test]
            #[cfg(feature = "testing")]
            fn closures_get_every_borrow() {
                let (it, mock) = rolecall::mock::<LendingSlot>();
                mock.on_five().when(|a, _, c, _, _| a == "a" && *c == 20).answers(async |_, b, _, d, e| {
                    b.push(d[0]);
                    *e
                });
                mock.on_five().around(async |orig, a, b, c, d, e| orig.five(a, b, c, d, e).await + 1);
                mock.on_seven().answers(async |a, _, _, _, _, _, g| a + g);
                assert_eq!((five(&it), seven(&it)), ((4001, vec![300]), 8));
            }
        }
    };
}

both_sides!(async_fn);
both_sides!(async_trait #[::async_trait::async_trait]);
