//! What tapes and sweeps cost, each beside its yardstick.

use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use rolecall::{Faults, Tape, TapeMode};

#[rolecall::role(tape)]
trait Rates {
    fn rate(&self, region: &str, price: u64) -> Result<u64, String>;
}

fn real() -> RatesSlot {
    RatesSlot::from_fn(|_, price| Ok(price))
}

/// Prints the best of 7 times.
fn row(work: &str, mut run: impl FnMut()) {
    let mut time = || {
        let start = Instant::now();
        run();
        start.elapsed().as_secs_f64() * 1e3
    };
    println!("| {work} | {:.2} |", (0..7).map(|_| time()).fold(f64::INFINITY, f64::min));
}

fn on_tape(path: &Path, mode: TapeMode, prices: impl Iterator<Item = u64>) {
    let mut rates = real();
    RatesSlot::control(&mut rates).tape(Tape::new(path).mode(mode).allow_unused());
    prices.for_each(|price| assert_eq!(rates.rate("eu", price), Ok(price)));
}

fn tapes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tape.json");
    for calls in [10_000, 100_000] {
        on_tape(&path, TapeMode::Record, 0..calls);
        row(&format!("replay {calls} calls in order"), || {
            on_tape(&path, TapeMode::Replay, 0..calls)
        });
        row(&format!("replay {calls} calls shuffled"), || {
            on_tape(&path, TapeMode::Replay, (0..calls).map(|n| n * 7919 % calls));
        });
    }
    row("load the larger tape", || on_tape(&path, TapeMode::Replay, 0..0));
    row("parse it with serde_json", || {
        black_box(std::fs::read_to_string(&path).unwrap().parse::<serde_json::Value>().unwrap());
    });
}

/// Makes 100 calls, with `work` steps of its own before each, and stops at an error.
fn body(faults: Option<&Faults>, work: u64) {
    let (rates, mock) = rolecall::mock::<RatesSlot>();
    mock.on_rate().returns_ok(20);
    if let Some(faults) = faults {
        mock.on_rate().may_fail(faults, String::new);
    }
    _ = (0..100).try_for_each(|price| {
        (0..work).for_each(|step| drop(black_box(step.to_string())));
        black_box(rates.rate("eu", price)).map(drop)
    });
}

fn peak_kilobytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.split("VmHWM:").nth(1)?.split_whitespace().next()?.parse().ok()
}

/// Makes 30 calls whatever fails, so that depth multiplies the runs.
fn stubborn(faults: &Faults) {
    let mut rates = real();
    RatesSlot::control(&mut rates).on_rate().may_fail(faults, String::new);
    (0..30).for_each(|price| drop(rates.rate("eu", price)));
}

fn main() {
    println!("\n| sweep's runs | peak kB |\n|--:|--:|");
    for depth in 1..=3 {
        let runs = rolecall::sweep().depth(depth).max_runs(usize::MAX).run(stubborn).runs();
        println!("| {runs} | {} |", peak_kilobytes().map_or("unknown".into(), |it| it.to_string()));
    }
    println!("\n| work | ms |\n|---|--:|");
    for (work, name) in [(0, "a body that only calls"), (10, "a body with 10 allocations a call")] {
        row(&format!("sweep {name}"), || {
            _ = rolecall::sweep().run(|faults| body(Some(faults), work))
        });
        row("run it 301 times with plain stubs", || (0..301).for_each(|_| body(None, work)));
    }
    tapes();
}
