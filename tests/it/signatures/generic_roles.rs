use std::fmt::Debug;

use rolecall::prelude::*;

use super::{Real, Wrapper, failure};

#[role]
trait Repo<T>
where
    T: Debug,
{
    fn save(&self, item: T) -> String;
    fn first<'a>(&self, items: &'a [T]) -> Option<&'a T>;
    fn sorted(&self, items: Vec<T>) -> Vec<T>
    where
        T: Ord;
}

impl<T: Debug> Repo<T> for Real {
    fn save(&self, item: T) -> String {
        format!("{}{item:?}", self.0)
    }
    fn first<'a>(&self, items: &'a [T]) -> Option<&'a T> {
        items.get(usize::try_from(self.0).ok()? - 1)
    }
    fn sorted(&self, mut items: Vec<T>) -> Vec<T>
    where
        T: Ord,
    {
        items.sort();
        items.split_off(usize::try_from(self.0).unwrap() - 1)
    }
}

impl<T: Debug> RepoAround<T> for Wrapper {
    fn save(&self, orig: &impl Repo<T>, item: T) -> String {
        orig.save(item) + "!"
    }
    fn first<'a>(&self, orig: &impl Repo<T>, items: &'a [T]) -> Option<&'a T> {
        orig.first(&items[2..])
    }
}

four_ways!(type_parameter: RepoSlot<u8, Real>, on_save, |it| it.save(7) => "17", "27", "17!");
four_ways!(
    borrowed: RepoSlot<u8, Real>, on_first,
    |it| it.first(&[4, 5, 6]).copied() => Some(4), Some(5), Some(6)
);
four_ways!(
    method_bound: RepoSlot<u8, Real>, on_sorted,
    |it| it.sorted(vec![2, 1]) => [1, 2], [2], [1, 2]
);
four_ways!(lazy: RepoSlot<f32, Lazy<Real>>, on_save, |it| it.save(0.5) => "10.5", "20.5", "10.5!");

#[role]
trait Window<const N: usize, T: Copy = u64> {
    fn window(&self, fill: T) -> [(T, u64); N];
}

impl<const N: usize, T: Copy> Window<N, T> for Real {
    fn window(&self, fill: T) -> [(T, u64); N] {
        [(fill, self.0); N]
    }
}

impl<const N: usize> WindowAround<N> for Wrapper {
    fn window(&self, orig: &impl Window<N>, fill: u64) -> [(u64, u64); N] {
        orig.window(fill + 1)
    }
}

four_ways!(
    const_parameter: WindowSlot<1, u64, Real>, on_window,
    |it| it.window(7) => [(7, 1)], [(7, 2)], [(8, 1)]
);

#[derive(Object)]
struct Shop<T: Debug + 'static> {
    #[slot(handles)]
    items: RepoSlot<T, Real>,
}

#[derive(Object)]
struct Two {
    #[slot(handles)]
    bytes: RepoSlot<u8, Real>,
    #[slot(handles)]
    chars: RepoSlot<char>,
}

#[test]
fn hosts_handle_generic_roles() {
    assert_eq!(Shop::builder().build().save('a'), "1'a'");
    assert_eq!(Shop::builder().build().with(Real(2)).save(true), "2true");

    let two = Two::builder().build();
    assert_eq!(two.save(7_u8), "17");
    assert!(failure(|| two.save('a')).starts_with("`Repo::save` was called on an empty slot"));
}

#[test]
fn a_closure_implements_a_generic_role() {
    assert_eq!(WindowSlot::<1>::from_fn(|fill| [(fill, 9)]).window(3), [(3, 9)]);
}

#[cfg(feature = "testing")]
#[test]
fn spies_print_a_type_argument_that_is_debug_though_the_role_does_not_say_so() {
    #[derive(Clone, Copy)]
    struct Mute;

    let mut loud = WindowSlot::<1, char, Real>::default();
    let mut mute = WindowSlot::<1, Mute, Real>::default();
    let spies = [
        WindowSlot::control(&mut loud).on_window().spy(),
        WindowSlot::control(&mut mute).on_window().spy(),
    ];
    loud.window('a');
    mute.window(Mute);
    let calls = spies.map(|spy| spy.calls()[0].to_string());
    assert_eq!(calls, ["window('a') -> [('a', 1)]", "window(<Mute>) -> <[(Mute, u64); 1]>"]);
}

#[cfg(feature = "testing")]
#[test]
fn spies_print_a_projection_that_is_debug_though_its_owner_is_not() {
    trait Entity {
        type Id;
    }

    struct User;

    impl Entity for User {
        type Id = u8;
    }

    #[role(allow_unforwarded(first))]
    trait Table<E: Entity> {
        type Row: Entity;
        fn link(&self, from: &E::Id, to: Vec<<Self::Row as Entity>::Id>) -> bool;
        fn first<K: Entity + 'static>(&self) -> Option<<K as Entity>::Id>;
    }

    impl Table<User> for Real {
        type Row = User;
        fn link(&self, from: &u8, to: Vec<u8>) -> bool {
            to.contains(from)
        }
        fn first<K: Entity + 'static>(&self) -> Option<K::Id> {
            None
        }
    }

    let mut table = TableSlot::<User, Real>::default();
    let mut control = TableSlot::control(&mut table);
    let spies = [control.on_link().spy(), control.on_first::<User>().spy()];
    table.link(&1, vec![2]);
    table.first::<User>();
    let calls = spies.map(|spy| spy.calls()[0].to_string());
    assert_eq!(calls, ["link(1, [2]) -> false", "first() -> None"]);
}
