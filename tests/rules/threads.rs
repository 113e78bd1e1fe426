//! Rules that change while many threads call.

use std::thread;

use crate::support::*;

const THREADS: u32 = 16;
const CALLS: u32 = 500;

#[test]
fn no_call_count_or_failure_is_lost() {
    let watch = rolecall::watch_panics();
    let (mail, mock) = rolecall::mock::<MailSlot>();
    let total = (THREADS * CALLS) as usize;
    let mut answered = 0;
    mock.on_send().with("ann", 1).times(total).answers_mut(move |_, _| {
        answered += 1;
        answered
    });
    let spy = mock.on_send().spy();

    let call = || (0..CALLS).map(|_| mail.send("ann", 1)).collect::<Vec<_>>();
    let mut answers: Vec<_> = thread::scope(|threads| {
        let callers: Vec<_> = (0..THREADS).map(|_| threads.spawn(call)).collect();
        let strays: Vec<_> =
            (0..THREADS).map(|_| threads.spawn(|| mail.send("stray", 0))).collect();
        for copies in 2..100 {
            mock.on_send().with("bea", copies).returns(0);
            mock.on_send().first(3).before(|_, _| {});
        }
        assert!(strays.into_iter().all(|stray| stray.join().is_err()));
        callers.into_iter().flat_map(|caller| caller.join().unwrap()).collect()
    });

    answers.sort_unstable();
    assert!(answers.into_iter().eq(1..=THREADS * CALLS));
    assert_eq!(watch.take().len(), THREADS as usize);
    spy.assert_called_times(total + THREADS as usize);
    mock.verify();
}
