//! What depends on the process: its variables, its limits, its end and its neighbours.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::support::*;

/// The test that the others run in a process of its own.
#[test]
#[ignore = "the other tests here run it"]
fn child() {
    let Some(path) = env::var_os("TAPE") else { return };
    let rates = on(Slot::default(), std::path::PathBuf::from(path));
    assert_eq!(rates.rate(&"x".repeat(5000)), 5000);
    if env::var_os("HANG").is_some() {
        println!("recording");
        loop {
            std::thread::park();
        }
    }
}

fn command(program: &mut Command, place: &Place, variables: &[(&str, &str)]) {
    program.args(["environment::child", "--exact", "--ignored", "--nocapture"]);
    program.env_remove("CI").env_remove("ROLECALL_TAPES").envs(variables.iter().copied());
    program.env("TAPE", &place.path).current_dir(&place.folder);
}

/// What the child printed, as an error if it failed.
fn run(place: &Place, variables: &[(&str, &str)]) -> Result<(), String> {
    let mut child = Command::new(env::current_exe().unwrap());
    command(&mut child, place, variables);
    let output = child.output().unwrap();
    output.status.success().then_some(()).ok_or_else(|| String::from_utf8(output.stderr).unwrap())
}

const RECORD: (&str, &str) = ("ROLECALL_TAPES", "record");

#[test]
fn the_variable_chooses_the_mode_but_records_nothing_in_ci() {
    let place = place();
    assert_has(&run(&place, &[]).unwrap_err(), &["cargo test environment::child`"]);
    assert_has(&run(&place, &[RECORD, ("CI", "true")]).unwrap_err(), &["where `CI` is not set"]);
    assert_has(&run(&place, &[("ROLECALL_TAPES", "yes")]).unwrap_err(), &["is \"yes\""]);
    assert!(!place.path.exists());
    for mode in ["missing", "replay", "check", "record"] {
        run(&place, &[("ROLECALL_TAPES", mode)]).unwrap();
    }
}

#[test]
fn another_process_cannot_record_at_once_and_a_killed_one_leaves_the_tape() {
    let place = place();
    fs::write(&place.path, "old").unwrap();
    let mut hanging = Command::new(env::current_exe().unwrap());
    command(&mut hanging, &place, &[RECORD, ("HANG", "1")]);
    let mut hanging = hanging.stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(hanging.stdout.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().ends_with("recording")));

    let second = run(&place, &[RECORD]);
    hanging.kill().unwrap();
    hanging.wait().unwrap();
    assert_has(&second.unwrap_err(), &["being recorded by another test"]);
    assert_eq!(place.text(), "old");
    run(&place, &[RECORD]).unwrap();
}

/// A limit on the size of files stands in for a full disk.
#[cfg(unix)]
#[test]
fn a_write_that_fails_half_way_leaves_the_tape() {
    let place = place();
    fs::write(&place.path, "old").unwrap();
    let mut limited = Command::new("sh");
    limited
        .args(["-c", "trap '' XFSZ; ulimit -f 1; exec \"$@\"", "sh"])
        .arg(env::current_exe().unwrap());
    command(&mut limited, &place, &[RECORD]);
    assert_has(&String::from_utf8(limited.output().unwrap().stderr).unwrap(), &["writing failed"]);
    assert_eq!((place.text(), fs::read_dir(&place.folder).unwrap().count()), ("old".into(), 1));
}
