//! Accessors, defaults, builders, counters, triggers and delegation.

use pretty_assertions::assert_eq;
use rolecall::prelude::*;

use crate::support::*;

#[derive(Object, Clone, Debug, PartialEq)]
#[object(rw)]
struct Profile {
    name: String,
    #[attr(ro, default)]
    id: u32,
    nick: Option<String>,
    age: Option<u8>,
    #[attr(copy, default = (1, 2))]
    point: (u8, u8),
    #[attr(reader = colour, writer = paint, default = "red".into())]
    color: String,
    #[attr(bare, default, handles(fn tag_count(&self) -> usize = len, fn push(&mut self, tag: char)))]
    tags: Vec<char>,
}

#[test]
fn readers_and_writers_have_their_documented_types() {
    let mut it = Profile::builder().name("Ann").build();
    let read: (&str, u32, &Option<String>, (u8, u8), &str) =
        (it.name(), it.id(), it.nick(), it.point(), it.colour());
    assert_eq!(read, ("Ann", 0, &None, (1, 2), "red"));

    it.set_name("Bea");
    it.set_nick("B");
    it.set_age(30);
    it.paint("blue");
    it.push('x');
    assert_eq!(
        (it.name(), it.nick().as_deref(), *it.age(), it.colour(), it.tag_count()),
        ("Bea", Some("B"), Some(30), "blue", 1)
    );
    it.set_nick(None);
    it.set_age(None);
    assert_eq!((it.nick(), it.age()), (&None, &None));
}

#[test]
fn the_last_value_given_wins() {
    let it = Profile::builder().name("a").age(Some(1)).name(String::from("b")).age(2).build();
    assert_eq!((it.name(), *it.age()), ("b", Some(2)));
}

#[test]
fn a_copy_overrides_some_attributes_and_keeps_the_rest_and_the_layers() {
    let original = Item::builder().price(200).build().with(Stub5);
    let copy = original.to_builder().name("Bea").build();
    assert_eq!((original.name(), copy.name(), copy.price(), copy.tax()), ("bolt", "Bea", 200, 10));

    let builder: ItemBuilder = copy.into_builder().price(20);
    assert_eq!(builder.pricing(Rate(50)).build().tax(), 10);
}

#[derive(Object)]
#[object(bare, no_builder)]
struct Handmade {
    size: u8,
}

impl Handmade {
    fn builder() -> Self {
        Self { size: 2 }
    }
    fn size(&self) -> u8 {
        self.size * 2
    }
}

#[test]
fn a_struct_can_keep_its_own_accessors_and_constructor() {
    assert_eq!(Handmade::builder().size(), 4);
}

#[derive(Object, Clone)]
struct Importer {
    /// Rows read
    read: Counter,
    /// Bad rows skipped
    ///
    /// More, which is not part of the label.
    skipped: Counter,
    /// Not a counter
    #[attr(default)]
    limit: u32,
    #[attr(default = 10)]
    credits: Counter,
}

#[test]
fn the_summary_has_a_line_for_each_counter() {
    let importer = Importer::builder().read(1200).build();
    importer.read().inc_by(4);
    (0..3).for_each(|_| importer.skipped().inc());
    assert_eq!(
        counter_summary(&importer).to_string(),
        "Bad rows skipped                              3\n\
         Rows read                                  1204\n\
         credits                                      10\n"
    );
}

#[test]
fn a_counter_resets_to_its_default() {
    let importer = Importer::builder().build();
    importer.credits().inc_by(3);
    let copy = importer.to_builder().build();
    importer.credits().dec();
    importer.credits().dec_by(20);
    assert_eq!((copy.credits().get(), importer.credits().get()), (13, -8));

    for importer in
        [importer, Importer::builder().credits(1).build(), copy.into_builder().credits(2).build()]
    {
        importer.credits().reset();
        assert_eq!(importer.credits().get(), 10);
    }
}

#[derive(Object, Clone)]
struct Adder {
    #[attr(rw, default = 1, trigger = Self::recompute)]
    input: u32,
    #[attr(default)]
    output: u32,
    #[attr(default)]
    seen: Vec<(u32, Option<u32>)>,
    #[slot]
    work: WorkSlot,
}

impl Adder {
    fn recompute(&mut self, old: Option<u32>) {
        self.output = self.input + 2;
        self.seen.push((self.input, old));
    }
}

#[test]
fn a_trigger_runs_for_explicit_values_only() {
    let (default, given) = (Adder::builder().build(), Adder::builder().input(5).build());
    assert_eq!((default.output(), default.seen().len()), (0, 0));
    assert_eq!((given.output(), &given.seen()[..]), (7, &[(5, None)][..]));
    assert_eq!(given.to_builder().build().seen().len(), 1);
    assert_eq!(given.to_builder().input(8).build().output(), 10);
}

#[test]
fn a_trigger_gets_the_old_value_and_no_role_change_runs_it() {
    let mut adder = Adder::builder().build();
    adder.set_input(6);
    adder.apply(Log::default());
    adder.work_slot().reset();
    adder.set_input(6);
    assert_eq!(adder.seen(), &[(6, Some(1)), (6, Some(6))]);
}
