use rolecall::prelude::*;

#[role]
struct Tax;

fn main() {
    let _tax = Tax;
}
