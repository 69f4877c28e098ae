//! The messages that the bus has yet to take. Nothing waits for them, so the panels run on beside a slow bus.

use std::collections::VecDeque;

use futures_util::future::LocalBoxFuture;
use zbus::{Connection, Message};

/// How many messages are written at once.
const BATCH: usize = 64;

pub struct WriteQueue {
    connection: Connection,
    queued: VecDeque<Message>,
    batch: Option<Batch>,
    /// How many messages have been pushed, and how many of those written.
    pub pushed: u64,
    pub written: u64,
}

struct Batch {
    writing: LocalBoxFuture<'static, zbus::Result<()>>,
    messages: usize,
    bytes: usize,
}

impl WriteQueue {
    pub fn new(connection: Connection) -> Self {
        Self { connection, queued: VecDeque::new(), batch: None, pushed: 0, written: 0 }
    }

    pub fn push(&mut self, message: Message) {
        self.queued.push_back(message);
        self.pushed += 1;
    }

    pub fn unwritten(&self) -> u64 {
        self.pushed - self.written
    }

    /// The size of the batch that is being written.
    pub fn bytes_under_way(&self) -> usize {
        self.batch.as_ref().map_or(0, |batch| batch.bytes)
    }

    /// Returns once all the messages are written. Cancel-safe.
    pub async fn write(&mut self) -> zbus::Result<()> {
        while self.unwritten() > 0 {
            let batch = self.batch.get_or_insert_with(|| {
                let batch: Vec<Message> = self.queued.drain(..self.queued.len().min(BATCH)).collect();
                let (messages, bytes) = (batch.len(), batch.iter().map(|message| message.data().len()).sum());
                let connection = self.connection.clone();
                Batch { writing: Box::pin(async move { connection.send_all(&batch).await }), messages, bytes }
            });
            let outcome = (&mut batch.writing).await;
            self.written += batch.messages as u64;
            self.batch = None;
            outcome?;
        }
        Ok(())
    }
}
