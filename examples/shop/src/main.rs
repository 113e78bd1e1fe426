//! Serves the shop on `127.0.0.1:3000`, with `shop.db` and `outbox.txt` in the working directory.

use shop::{Shop, web};

#[tokio::main]
async fn main() -> std::io::Result<()> {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:3000").await?;
    println!("listening on http://{}", listener.local_addr()?);
    axum::serve(listener, web::router(Shop::builder().build())).await
}
