#[rolecall::role]
trait Conn {
    fn transaction(&mut self, work: impl FnOnce(&mut Self)) {
        work(self);
    }

    fn allows(&self, _user: &str) -> bool
    where
        Self: Sync,
    {
        true
    }
}

// trybuild records warnings only beside an error.
compile_error!("the warnings above are what is tested");

fn main() {}
