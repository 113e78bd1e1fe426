//! The mistakes that users make, one a file, each with the one error that it gets.
//!
//! `tests/production` runs this again on its own files. After a change, record the messages with
//! `TRYBUILD=overwrite`, and read each as a newcomer would.

use std::fs;

#[rustversion::attr(not(stable(1.95)), ignore = "the messages were recorded with Rust 1.95")]
#[test]
fn each_mistake_gets_its_recorded_message() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}

#[test]
fn each_recorded_message_is_one_error() {
    let files = fs::read_dir("tests/ui").unwrap().map(|entry| entry.unwrap().path());
    let cases: Vec<_> =
        files.filter(|path| path.extension().is_some_and(|it| it == "rs")).collect();
    assert!(!cases.is_empty());
    for case in cases {
        let message = fs::read_to_string(case.with_extension("stderr")).unwrap();
        let errors = message.lines().filter(|line| line.starts_with("error")).count();
        // The compiler reports a blanket impl once for each impl that it overlaps.
        let expected = if case.ends_with("role_with_a_blanket_impl.rs") { 2 } else { 1 };
        assert_eq!(errors, expected, "{}", case.display());
        assert!(!message.contains("__private"), "{}", case.display());
    }
}
