#[rolecall::role]
trait Page {
    async fn show(&self);
}

struct Dom;

impl Page for Dom {
    async fn show(&self) {
        let node = std::rc::Rc::new(());
        std::future::ready(()).await;
        drop(node);
    }
}

fn main() {}
