#[derive(rolecall::Object)]
struct Line {
    #[attr(default_from = |_: &Self| std::net::Ipv4Addr::LOCALHOST)]
    host: std::net::Ipv4Addr,
}

fn main() {}
