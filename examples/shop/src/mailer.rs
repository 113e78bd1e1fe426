//! The mailer role, and an outbox in a file.

use std::io;
use std::path::PathBuf;

use rolecall::role;
use tokio::fs::OpenOptions;
use tokio::io::AsyncWriteExt;

/// Sends mail.
#[role]
pub trait Mailer {
    /// Sends one message, unless one with this `id` has been sent. So a retry is safe.
    async fn send(&self, id: &str, to: &str, text: &str) -> io::Result<()>;
}

/// Appends each message to a file, for another program to deliver.
#[derive(Debug)]
pub struct FileMailer(PathBuf);

impl FileMailer {
    /// A mailer whose outbox is at `path`.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self(path.into())
    }
}

impl Mailer for FileMailer {
    async fn send(&self, id: &str, to: &str, text: &str) -> io::Result<()> {
        let mut outbox = OpenOptions::new().create(true).append(true).open(&self.0).await?;
        let sent = tokio::fs::read_to_string(&self.0).await?;
        if sent.lines().any(|line| line.split(' ').next() == Some(id)) {
            return Ok(());
        }
        outbox.write_all(format!("{id} {to:?}: {text}\n").as_bytes()).await?;
        outbox.flush().await
    }
}
