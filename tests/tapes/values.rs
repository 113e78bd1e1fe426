//! Whatever is recorded replays equal, and what would not is refused while recording.

use std::collections::BTreeMap;
use std::error::Error;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use proptest::prelude::*;
use rolecall::TapeMode;
use rolecall::prelude::*;
use serde::{Deserialize, Serialize};

use crate::support::{assert_has, failure, place};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
enum Data {
    Signed(i128),
    Unsigned(u64),
    Double(f64),
    Single(f32),
    Text(String),
    Bytes(Vec<u8>),
    #[expect(clippy::option_option, reason = "JSON cannot tell its two kinds of nothing apart")]
    Nested(Option<Option<u8>>),
    ByNumber(BTreeMap<i64, Data>),
    ByPair(BTreeMap<(u8, u8), u8>),
    Skipping(#[serde(skip)] u8, u8),
}

#[role(tape)]
trait Echo {
    fn echo(&self, data: Data) -> Data;
}

fn echo(place: &crate::support::Place, mode: TapeMode, data: &Data) -> Data {
    let mut slot = if mode == TapeMode::Record {
        EchoSlot::from_fn(|data| data)
    } else {
        <EchoSlot>::default()
    };
    EchoSlot::control(&mut slot).tape(place.tape(mode));
    slot.echo(data.clone())
}

/// Whether JSON can hold it.
fn fits(data: &Data) -> bool {
    match data {
        Data::Signed(n) => i64::try_from(*n).is_ok() || u64::try_from(*n).is_ok(),
        Data::Double(n) => n.is_finite(),
        Data::Single(n) => n.is_finite(),
        Data::Nested(it) => *it != Some(None),
        Data::ByNumber(map) => map.values().all(fits),
        Data::ByPair(map) => map.is_empty(),
        Data::Skipping(skipped, _) => *skipped == 0,
        Data::Unsigned(_) | Data::Text(_) | Data::Bytes(_) => true,
    }
}

fn data() -> impl Strategy<Value = Data> {
    let extreme =
        prop::sample::select(vec![i128::MIN, i64::MIN.into(), u64::MAX.into(), i128::MAX]);
    let leaf = prop_oneof![
        extreme.prop_map(Data::Signed),
        any::<u64>().prop_map(Data::Unsigned),
        prop::num::f64::ANY.prop_map(Data::Double),
        prop::num::f32::ANY.prop_map(Data::Single),
        prop::collection::vec(any::<char>(), 0..20)
            .prop_map(|it| Data::Text(it.into_iter().collect())),
        any::<Vec<u8>>().prop_map(Data::Bytes),
        any::<Option<Option<u8>>>().prop_map(Data::Nested),
        prop::collection::btree_map(any::<(u8, u8)>(), any::<u8>(), 0..2).prop_map(Data::ByPair),
        (0..2_u8).prop_map(|skipped| Data::Skipping(skipped, 1)),
    ];
    leaf.prop_recursive(3, 8, 3, |inner| {
        prop::collection::btree_map(any::<i64>(), inner, 0..3).prop_map(Data::ByNumber)
    })
}

proptest! {
    #![proptest_config(crate::seeded::seeded(1000))]

    #[test]
    fn a_value_replays_equal_or_is_refused(data in data()) {
        let place = place();
        let recorded = catch_unwind(AssertUnwindSafe(|| echo(&place, TapeMode::Record, &data)));
        prop_assert_eq!((recorded.is_ok(), place.path.exists()), (fits(&data), fits(&data)));
        if recorded.is_ok() {
            prop_assert_eq!(format!("{:?}", echo(&place, TapeMode::Replay, &data)), format!("{data:?}"));
        }
    }
}

#[test]
fn a_refusal_names_the_method_and_the_type() {
    let text = failure(|| echo(&place(), TapeMode::Record, &Data::Nested(Some(None))));
    assert_has(&text, &["`Echo::echo`", "`Data` does not come back"]);
}

#[role(tape)]
trait Failing {
    fn io(&self, is_native: bool) -> io::Result<()>;
    fn boxed(&self) -> Result<(), Box<dyn Error>>;
}

#[derive(Default)]
struct Real;

impl Failing for Real {
    fn io(&self, is_native: bool) -> io::Result<()> {
        Err(if is_native {
            io::Error::from_raw_os_error(5)
        } else {
            io::Error::new(io::ErrorKind::TimedOut, "slow")
        })
    }
    fn boxed(&self) -> Result<(), Box<dyn Error>> {
        Err(anyhow::anyhow!("inner").context("outer").into())
    }
}

#[test]
fn errors_keep_their_kind_and_their_messages() {
    let place = place();
    let [real, replayed] = [TapeMode::Record, TapeMode::Replay].map(|mode| {
        let mut slot = FailingSlot::<Real>::default();
        FailingSlot::control(&mut slot).tape(place.tape(mode));
        let io =
            [true, false].map(|it| slot.io(it).map_err(|error| (error.kind(), error.to_string())));
        let boxed = slot.boxed().unwrap_err();
        (io, boxed.to_string(), boxed.source().map(ToString::to_string))
    });
    assert_eq!((&real, real.2.as_deref()), (&replayed, Some("inner")));
}
