#[rolecall::role]
trait Named {
    fn name(&self) -> u8;
}

impl<T: std::ops::Deref<Target = u8>> Named for T {
    fn name(&self) -> u8 {
        **self
    }
}

fn main() {}
