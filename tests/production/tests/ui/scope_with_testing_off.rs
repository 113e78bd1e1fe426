fn main() {
    rolecall::scope().run(|| ());
}
