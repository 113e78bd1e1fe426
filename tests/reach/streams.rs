//! Results that are streams, or that list what they capture.

use futures::{Stream, StreamExt, stream};
use rolecall::prelude::*;

#[role]
trait Feed {
    fn events(&self) -> impl Stream<Item = u8> + Send;
    fn search(&self, topic: &str) -> impl Stream<Item = usize> + Send;
    async fn subscribe(&self, topic: &str) -> Result<impl Stream<Item = u8> + Send, String>;
}

/// Its streams never end, so collecting one would hang.
#[derive(Default)]
struct Endless(u8);

impl Feed for Endless {
    fn events(&self) -> impl Stream<Item = u8> + Send {
        stream::repeat_with(|| self.0)
    }
    fn search(&self, topic: &str) -> impl Stream<Item = usize> + Send {
        stream::repeat_with(|| topic.len() + usize::from(self.0))
    }
    async fn subscribe(&self, _: &str) -> Result<impl Stream<Item = u8> + Send, String> {
        Ok(stream::repeat(self.0))
    }
}

struct Doubled;

impl FeedAround for Doubled {
    fn events(&self, orig: &impl Feed) -> impl Stream<Item = u8> + Send {
        orig.events().map(|event| event * 2)
    }
}

async fn two<T>(stream: impl Stream<Item = T> + Send) -> Vec<T> {
    stream.take(2).collect().await
}

#[tokio::test]
async fn a_fake_and_an_around_stream_lazily() {
    let mut feed = FeedSlot::<Endless>::default();
    FeedSlot::control(&mut feed).apply(Endless(3));
    FeedSlot::control(&mut feed).apply(Doubled);
    assert_eq!(two(feed.events()).await, [6, 6]);
    assert_eq!(two(feed.search(&String::from("ab"))).await, [5, 5]);
    assert_eq!(two(feed.subscribe("a").await.unwrap()).await, [3, 3]);
}

#[tokio::test]
async fn a_rule_gives_any_stream() {
    let (feed, mock) = rolecall::mock::<FeedSlot>();
    mock.on_events().answers(|| stream::repeat(1));
    mock.on_search().with("ab").returns(stream::iter([7, 8]));
    mock.on_subscribe().fails_with(|| "closed".to_owned());
    assert_eq!(two(feed.events()).await, [1, 1]);
    assert_eq!(two(feed.search("ab")).await, [7, 8]);
    assert_eq!(feed.subscribe("a").await.err().unwrap(), "closed");
}

#[rustversion::since(1.87)]
#[test]
fn a_result_may_list_what_it_captures() {
    #[role]
    trait Numbers {
        fn above(&self, start: &[u8]) -> impl Iterator<Item = u8> + use<Self>;
    }

    impl Numbers for Endless {
        fn above(&self, start: &[u8]) -> impl Iterator<Item = u8> + use<> {
            std::iter::repeat(start[0] + self.0)
        }
    }

    let mut numbers = NumbersSlot::<Endless>::default();
    NumbersSlot::control(&mut numbers).apply(Endless(3));
    NumbersSlot::control(&mut numbers).on_above().nth(2).answers(|start| start[0]..);
    assert_eq!([numbers.above(&[1]).nth(2), numbers.above(&[1]).nth(2)], [Some(4), Some(3)]);
}
