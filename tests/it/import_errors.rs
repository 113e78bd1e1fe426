//! Import fails as serde's own derive does, side by side.

use std::io::{self, Read};

use ciborium::Value;
use rolecall::prelude::*;
use serde::de::DeserializeOwned;

#[derive(Object, Debug)]
#[object(serde)]
struct Ours {
    name: String,
    price: u64,
    #[attr(default)]
    sizes: Vec<u8>,
}

#[derive(serde::Deserialize, Debug)]
#[expect(dead_code, reason = "only its errors matter")]
struct Theirs {
    name: String,
    price: u64,
    #[serde(default)]
    sizes: Vec<u8>,
}

/// Checks that `$probe`, a generic function, gives the same for both structs, and gives that.
macro_rules! both {
    ($probe:ident($($argument:expr),*)) => {{
        let theirs = $probe::<Theirs>($($argument),*);
        assert_eq!($probe::<Ours>($($argument),*), theirs);
        theirs
    }};
}

struct Slow;

impl Read for Slow {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::ErrorKind::TimedOut.into())
    }
}

#[test]
fn json_keeps_the_category_and_the_place() {
    use serde_json::error::Category;
    fn json<T: DeserializeOwned>(text: &str, stalls: bool) -> (Category, usize) {
        let rest = Slow.take(stalls.into());
        let error = serde_json::from_reader::<_, T>(text.as_bytes().chain(rest)).err().unwrap();
        (error.classify(), error.column())
    }
    assert_eq!(both!(json(r#"{"name":"bo"#, false)).0, Category::Eof);
    assert_eq!(both!(json(r#"{"name":"bo"#, true)).0, Category::Io);
    assert_eq!(both!(json(r#"{"name":"\q"}"#, false)).0, Category::Syntax);
    assert_eq!(both!(json(r#"{"sizes":[1,300]}"#, false)).0, Category::Data);
}

#[test]
fn toml_points_at_the_value() {
    fn span<T: DeserializeOwned>(text: &str) -> &str {
        &text[toml::from_str::<T>(text).err().unwrap().span().unwrap()]
    }
    assert_eq!(both!(span("name = 'b'\nprice = 'x'\n")), "'x'");
    assert_eq!(both!(span("sizes = [1, 'y', 3]\n")), "'y'");
}

#[test]
fn a_binary_format_keeps_its_early_end() {
    fn is_io<T: DeserializeOwned>(bytes: &[u8]) -> bool {
        matches!(ciborium::from_reader::<T, _>(bytes), Err(ciborium::de::Error::Io(_)))
    }
    let mut bytes = Vec::new();
    ciborium::into_writer(&Value::Map(vec![("name".into(), "bolt".into())]), &mut bytes).unwrap();
    assert!(both!(is_io(&bytes[..bytes.len() - 1])) && !both!(is_io(&bytes)));
}

#[test]
fn a_key_may_be_the_field_s_position() {
    fn by_position<T: DeserializeOwned>() -> bool {
        let fields = [(1_u32, serde_json::json!(5)), (0, serde_json::json!("bolt"))];
        T::deserialize(serde::de::value::MapDeserializer::new(fields.into_iter())).is_ok()
    }
    assert!(both!(by_position()));
}
