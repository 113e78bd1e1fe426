trait Row {
    type Db;
}

#[rolecall::role]
trait Database {
    type Row: Row<Db = Self>;
}

fn main() {}
