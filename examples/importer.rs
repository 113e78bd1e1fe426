//! Counters, and a summary that finds them through the metadata.

use rolecall::prelude::*;

#[derive(Object)]
struct Importer {
    /// Rows read
    rows: Counter,
    /// Bad rows skipped
    skipped: Counter,
    /// Units in stock
    units: Counter,
    /// Not a counter, so not in the summary.
    #[attr(default = ',')]
    separator: char,
}

impl Importer {
    fn import(&self, text: &str) {
        for row in text.lines() {
            self.rows.inc();
            match row.split_once(self.separator).and_then(|(_, units)| units.parse().ok()) {
                Some(units) => self.units.inc_by(units),
                None => self.skipped.inc(),
            }
        }
    }
}

fn main() {
    let importer = Importer::builder().build();
    importer.import("bolt,1200\nnut,some\nwasher,4\nrivet");

    let summary = counter_summary(&importer);
    print!("{summary}");
    assert_eq!(
        summary.entries(),
        [("Bad rows skipped", 2), ("Rows read", 4), ("Units in stock", 1204)]
    );
}
