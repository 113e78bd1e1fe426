use std::collections::BTreeMap;

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rolecall::prelude::*;
use serde_json::{from_str, json, to_string, to_value};

use crate::inheritance::{Employee, Intern};
use crate::support::*;

fn import_error<T: serde::de::DeserializeOwned>(json: &str) -> String {
    from_str::<T>(json).err().unwrap().to_string()
}

#[test]
fn export_is_the_same_with_doubles_applied() {
    let mut doubled = item().with(Rate(3)).with(PlusOne);
    let _spy = doubled.pricing_slot().on_tax().spy();
    let exported = to_string(&doubled).unwrap();
    assert_eq!(
        (&*exported, to_string(&item()).unwrap()),
        (r#"{"name":"bolt","price":100}"#, exported.clone())
    );
    assert_eq!(from_str::<Item>(&exported).unwrap().tax(), 15);
}

/// The stored form of format 1. It must import in every later release.
const STORED_INTERN: &str =
    r#"{"name":"Ann","age":30,"birthdays":1,"ssn":"7","timestamp":1030,"school":"x"}"#;

#[test]
fn the_format_is_flat_with_inherited_attributes_first_and_lazies_forced() {
    let intern = Intern::builder().name("Ann").age(30).ssn("7").school("x").build();
    assert_eq!(to_string(&intern).unwrap(), STORED_INTERN);
    // Had the trigger on `age` run again, `birthdays` would be 2.
    assert_same_data!(from_str::<Intern>(STORED_INTERN).unwrap(), intern);
}

#[test]
fn absent_keys_take_their_defaults() {
    let intern: Intern = from_str(r#"{"ssn":"7","school":"x"}"#).unwrap();
    assert_eq!((intern.name(), intern.age(), intern.timestamp()), ("intern", 20, 1020));
}

#[derive(Object, Debug, PartialEq)]
#[object(serde, no_builder)]
struct Order {
    first: Item,
    rest: Vec<Item>,
    named: BTreeMap<String, Item>,
    #[attr(no_export, default)]
    token: Unexportable,
}

#[derive(Debug, Default, PartialEq)]
struct Unexportable;

#[test]
fn nested_objects_are_nested_plain_data() {
    let named = BTreeMap::from([("a".to_owned(), item())]);
    let order = Order { first: item().with(Stub5), rest: vec![item()], named, token: Unexportable };
    let bolt = json!({"name": "bolt", "price": 100});
    assert_eq!(
        to_value(&order).unwrap(),
        json!({"first": bolt, "rest": [bolt], "named": {"a": bolt}})
    );
    assert_eq!(toml::from_str::<Order>(&toml::to_string(&order).unwrap()).unwrap(), order);
}

#[test]
fn import_suggests_only_a_name_that_resembles_the_key() {
    assert_eq!(
        import_error::<Employee>(r#"{"colour":1,"":2," SSN":3}"#),
        "cannot import `Employee`: missing `name`, `ssn`; unknown key `colour`; unknown key ``; \
         unknown key ` SSN` (did you mean `ssn`?) at line 1 column 26"
    );
}

#[test]
fn import_names_every_missing_and_unknown_key() {
    assert_eq!(
        import_error::<Order>("{}"),
        "cannot import `Order`: missing `first`, `rest`, `named` at line 1 column 2"
    );
    assert_eq!(
        import_error::<Employee>(r#"{"nmae":"Ann","agee":[1]}"#),
        "cannot import `Employee`: missing `name`, `ssn`; unknown key `nmae` (did you mean `name`?); \
         unknown key `agee` (did you mean `age`?) at line 1 column 25"
    );
    assert!(
        import_error::<Order>(r#"{"token":1}"#)
            .contains("`token` is `no_export`, so it is not imported")
    );
    assert!(import_error::<Item>(r#"{"price":1,"price":2}"#).contains("`price` is given twice"));
}

#[test]
fn import_names_the_attribute_with_the_wrong_type() {
    assert_eq!(
        import_error::<Order>(r#"{"rest":[{"price":"x"}]}"#),
        "cannot import `Order`: attribute `rest`: cannot import `Item`: attribute `price`: \
         invalid type: string \"x\", expected u64 at line 1 column 21"
    );
    assert!(
        toml::from_str::<Item>("price = 'x'")
            .unwrap_err()
            .to_string()
            .contains("attribute `price`")
    );
    let row = csv::Reader::from_reader(&b"name,price\nbolt,x\n"[..])
        .deserialize::<Item>()
        .next()
        .unwrap();
    assert!(row.unwrap_err().to_string().contains("attribute `price`"));
}

#[derive(Object)]
#[object(serde)]
struct Wired {
    #[slot(required)]
    work: WorkSlot,
}

#[test]
fn a_required_slot_exports_but_cannot_be_imported() {
    assert_eq!(to_string(&Wired::builder().work(Log::default()).build()).unwrap(), "{}");
    assert!(
        import_error::<Wired>("{}").contains("`work` is not part of the export and has no default")
    );
}

#[derive(Object)]
#[object(serde)]
struct Borrowing<'a, T> {
    text: &'a str,
    values: Vec<T>,
}

#[test]
fn generic_and_borrowing_objects_round_trip() {
    let stored = String::from(r#"{"text":"a","values":[1]}"#);
    assert_eq!(to_string(&from_str::<Borrowing<'_, u8>>(&stored).unwrap()).unwrap(), stored);
}

#[derive(Object, Debug)]
#[object(serde)]
struct Row {
    #[attr(extends)]
    item: Item,
    signed: i64,
    flag: bool,
    maybe: Option<u32>,
    #[attr(default = 5)]
    hits: Counter,
    #[attr(lazy = |row| row.name().to_uppercase())]
    loud: Lazy<String>,
}

fn through_csv(row: &Row, has_headers: bool) -> Row {
    let mut writer = csv::WriterBuilder::new().has_headers(has_headers).from_writer(Vec::new());
    writer.serialize(row).unwrap();
    let bytes = writer.into_inner().unwrap();
    csv::ReaderBuilder::new()
        .has_headers(has_headers)
        .from_reader(&bytes[..])
        .deserialize()
        .next()
        .unwrap()
        .unwrap()
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn values_survive_json_toml_and_csv(
        name in "[ -~\n\té漢]{0,12}",
        price in 0..1_u64 << 63,
        signed: i64,
        flag: bool,
        maybe: Option<u32>,
        hits: i64,
    ) {
        let row = Row::builder().name(name).price(price).signed(signed).flag(flag)
            .maybe(maybe).hits(hits).build().with(Stub5);
        let copies: [Row; 4] = [
            from_str(&to_string(&row).unwrap()).unwrap(),
            toml::from_str(&toml::to_string(&row).unwrap()).unwrap(),
            through_csv(&row, true),
            through_csv(&row, false),
        ];
        for copy in copies {
            assert_same_data!(copy, row);
            copy.hits().reset();
            prop_assert_eq!((copy.hits().get(), copy.does::<Stub5>()), (5, false));
        }
    }
}
