//! The lock and the leases of `src/shared`, in every interleaving that loom finds. The callers here
//! make the calls that `native/nif/src/source/handle.rs` and `xorshift_wait.erl` make, in their order.

#[path = "../src/shared/lease.rs"]
mod lease;
#[path = "../src/shared/lock.rs"]
mod lock;

mod generator {
    pub use xorshift_core::{Algorithm, Generator};
}

mod sync {
    pub use loom::sync::atomic::{AtomicPtr, AtomicU8, AtomicUsize};
    pub use loom::thread::yield_now;

    /// A spin that runs out is the only one that differs from arriving later.
    pub fn spin<T>(mut attempt: impl FnMut(bool) -> Option<T>) -> Option<T> {
        attempt(true)
    }

    pub fn stand_aside() {}

    /// Loom fails a test at any two accesses of which neither happens before the other.
    pub struct UnsafeCell<T>(loom::cell::UnsafeCell<T>);

    impl<T> UnsafeCell<T> {
        pub fn new(value: T) -> Self {
            Self(loom::cell::UnsafeCell::new(value))
        }

        pub fn get(&self) -> *mut T {
            self.0.with_mut(|pointer| pointer)
        }
    }
}

use lease::{Leasable, Sleeper, Ticket, Wait};
use lock::Shared;
use loom::sync::{Arc, mpsc};
use loom::thread;
use xorshift_core::seed::Seed;
use xorshift_core::{Algorithm, Generator};

/// A process, which is woken by a message with its ticket. Loom fails a test in which a message is
/// never sent, or never read.
struct Process(Ticket, mpsc::Sender<Ticket>);

impl Sleeper for Process {
    fn wake(self) {
        self.1.send(self.0).unwrap();
    }
}

type Handle = Leasable<Process>;

/// One attempt at a call. It gives the words that the caller got, or the ticket to wait with.
type Call = fn(&Handle, Option<Ticket>) -> Result<Option<u64>, Ticket>;

const SHORT: Call = |handle, ticket| match handle.hold_if_free().or_else(|| handle.hold(ticket)) {
    Some(mut held) => Ok(Some(held.next_word())),
    None => Err(ticket.unwrap_or_else(|| handle.ticket())),
};
const LONG: Call = |handle, ticket| long(handle, ticket, true);
/// A long call that raises, or whose caller is killed.
const FAILING: Call = |handle, ticket| long(handle, ticket, false);

fn long(handle: &Handle, ticket: Option<Ticket>, succeeds: bool) -> Result<Option<u64>, Ticket> {
    let busy = || ticket.unwrap_or_else(|| handle.ticket());
    let (lease, mut copy) = handle.lease(ticket).ok_or_else(busy)?;
    let (word, ticket) = (copy.next_word(), lease.ticket());
    lease.sweep(|_| false);
    match succeeds {
        true => lease.commit(&copy).then_some(Some(word)).ok_or(ticket),
        false => {
            let outcome = (!lease.is_revoked()).then_some(None).ok_or(ticket);
            lease.give_up();
            outcome
        }
    }
}

fn until_served(handle: &Handle, call: Call, ticket: Option<Ticket>) -> Option<u64> {
    served_as(handle, call, ticket, false).0
}

/// The call's word, and whether it was ever told that it is far behind, which takes `is_long`.
fn served_as(
    handle: &Handle,
    call: Call,
    mut ticket: Option<Ticket>,
    is_long: bool,
) -> (Option<u64>, bool) {
    let mut was_behind = false;
    let (sender, mailbox) = mpsc::channel();
    loop {
        let waiting = match call(handle, ticket) {
            Ok(word) => return (word, was_behind),
            Err(waiting) => *ticket.insert(waiting),
        };
        loop {
            match handle.wait(waiting, is_long, Process(waiting, sender.clone())) {
                Wait::Retry => break thread::yield_now(),
                Wait::Sleep => assert_eq!(mailbox.recv().unwrap(), waiting),
                Wait::Behind(_) => {
                    assert!(is_long);
                    was_behind = true;
                    thread::yield_now();
                }
            }
        }
    }
}

fn start() -> Generator {
    Generator::new(Algorithm::Exsss, Seed::Integer(1)).unwrap()
}

/// The words are the first of the stream, once each, and `end` is just after them.
fn assert_in_one_stream(words: impl IntoIterator<Item = Option<u64>>, end: Generator) {
    let (mut got, mut alone): (Vec<_>, _) = (words.into_iter().flatten().collect(), start());
    let mut expected: Vec<_> = got.iter().map(|_| alone.next_word()).collect();
    got.sort_unstable();
    expected.sort_unstable();
    assert_eq!((got, end), (expected, alone));
}

fn model(preemptions: usize, test: impl Fn() + Send + Sync + 'static) {
    let mut builder = loom::model::Builder::new();
    builder.preemption_bound = Some(preemptions);
    builder.check(test);
}

#[test]
fn any_two_calls_are_served_and_get_the_next_words_once_each() {
    let calls = [SHORT, LONG, FAILING];
    for (theirs, ours) in calls.into_iter().flat_map(|a| calls.map(|b| (a, b))) {
        // A caller that has waited before may revoke the other's lease.
        for has_waited in [false, true] {
            model(2, move || {
                let handle = Arc::new(Handle::new(start()));
                let (other, ticket) = (Arc::clone(&handle), has_waited.then(|| handle.ticket()));
                let thread = thread::spawn(move || until_served(&other, theirs, ticket));
                let words = [until_served(&handle, ours, None), thread.join().unwrap()];
                assert_in_one_stream(words, *handle.hold_if_free().unwrap());
                assert_eq!(handle.algorithm(), Algorithm::Exsss);
            });
        }
    }
}

#[test]
fn a_lease_that_is_revoked_still_wakes_its_sleeper() {
    for revoker in [SHORT, LONG] {
        model(3, move || {
            let handle = Arc::new(Handle::new(start()));
            let (other, early) = (Arc::clone(&handle), handle.ticket());
            let (lease, mut copy) = handle.lease(None).unwrap();
            let ((sender, mailbox), late) = (mpsc::channel(), handle.ticket());
            assert_eq!(handle.wait(late, false, Process(late, sender)), Wait::Sleep);

            let thread = thread::spawn(move || until_served(&other, revoker, Some(early)));
            let word = copy.next_word();
            let words = [lease.commit(&copy).then_some(word), thread.join().unwrap()];
            assert_eq!(mailbox.recv().unwrap(), late);
            assert_in_one_stream(words, *handle.hold_if_free().unwrap());
        });
    }
}

#[test]
fn a_long_call_that_is_far_behind_is_served_however_the_lease_ends() {
    for succeeds in [true, false] {
        let told = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false));
        let was_told = told.clone();
        model(3, move || {
            let handle = Arc::new(Handle::new(start()));
            let (lease, mut copy) = handle.lease(None).unwrap();
            // These stand for the calls of a burst that came in between.
            (0..20).for_each(|_| _ = handle.ticket());
            let other = Arc::clone(&handle);
            let thread = thread::spawn(move || served_as(&other, LONG, None, true));

            let word = copy.next_word();
            let ours = (succeeds.then_some(lease)).map(|lease| assert!(lease.commit(&copy)));
            let (theirs, was_behind) = thread.join().unwrap();
            assert!(theirs.is_some());
            assert_in_one_stream([ours.map(|()| word), theirs], *handle.hold_if_free().unwrap());
            told.fetch_or(was_behind, std::sync::atomic::Ordering::Relaxed);
        });
        assert!(was_told.load(std::sync::atomic::Ordering::Relaxed));
    }
}

#[test]
fn only_an_earlier_ticket_revokes_a_lease_also_where_tickets_wrap_round() {
    model(1, || {
        let handle = Handle::new(start());
        let (lease, mut copy) = handle.lease(Some(Ticket(usize::MAX - 1))).unwrap();
        for later in [None, Some(Ticket(usize::MAX - 1)), Some(Ticket(0))] {
            assert!(handle.hold(later).is_none() && !lease.is_revoked());
        }
        assert!(handle.hold(Some(Ticket(usize::MAX - 3))).is_some() && lease.is_revoked());
        copy.jump();
        assert!(!lease.commit(&copy));
        assert_eq!(*handle.hold_if_free().unwrap(), start());
    });
}

#[test]
fn the_end_of_a_lease_wakes_those_who_are_left_in_order_and_keeps_nothing_for_them() {
    model(1, || {
        let handle = Handle::new(start());
        let ((lease, _), (sender, mailbox)) = (handle.lease(None).unwrap(), mpsc::channel());
        let tickets: Vec<_> = (0..20).map(|_| handle.ticket()).collect();
        for &ticket in &tickets {
            assert_eq!(handle.wait(ticket, false, Process(ticket, sender.clone())), Wait::Sleep);
        }
        (0..3).for_each(|_| lease.sweep(|process| process.0.0 % 4 == 0));
        drop(lease);

        for ticket in tickets.into_iter().filter(|ticket| ticket.0 % 4 != 0) {
            assert_eq!(mailbox.recv().unwrap(), ticket);
        }
        assert!(handle.lease(None).is_some());
    });
}

#[test]
fn only_the_first_few_of_a_burst_of_long_calls_sleep_on_a_lease() {
    model(1, || {
        let handle = Handle::new(start());
        let ((lease, _), (sender, mailbox)) = (handle.lease(None).unwrap(), mpsc::channel());
        for place in 1..=40 {
            let ticket = handle.ticket();
            let expected = if place <= 16 { Wait::Sleep } else { Wait::Behind(place) };
            assert_eq!(handle.wait(ticket, true, Process(ticket, sender.clone())), expected);
        }
        drop(lease);
        assert_eq!(std::iter::from_fn(|| mailbox.try_recv().ok()).count(), 16);
    });
}

#[test]
fn a_newcomer_does_not_simply_take_a_lock_that_a_spinner_wants() {
    static STOOD_ASIDE: std::sync::atomic::AtomicBool = std::sync::atomic::AtomicBool::new(false);
    model(3, || {
        let handle = Arc::new(Handle::new(start()));
        let (other, held) = (Arc::clone(&handle), handle.hold_if_free());
        let spinner = thread::spawn(move || other.hold(None).is_some());
        drop(held);
        let was_refused = handle.hold_if_free().is_none();
        // If the spinner never held the lock, nothing but its flag can have caused a refusal.
        if !spinner.join().unwrap() && was_refused {
            STOOD_ASIDE.store(true, std::sync::atomic::Ordering::Relaxed);
        }
        assert!(handle.hold_if_free().is_some(), "a spinner that has left is not waited for");
    });
    assert!(STOOD_ASIDE.load(std::sync::atomic::Ordering::Relaxed));
}

/// These are for Rust's callers. The NIF calls none of them.
#[test]
fn the_public_ways_to_hold_a_shared_generator_exclude_each_other() {
    let draws: [fn(&Shared) -> Option<u64>; 4] = [
        |shared| Some(shared.hold().next_word()),
        |shared| Some(shared.try_hold()?.next_word()),
        |shared| shared.try_update(|generator| Some(generator.next_word())),
        // Work that fails must leave no trace.
        |shared| shared.try_update(|generator| Some(generator.next_word()).filter(|_| false)),
    ];
    for (theirs, ours) in draws.into_iter().flat_map(|a| draws.map(|b| (a, b))) {
        loom::model(move || {
            let shared = Arc::new(Shared::new(start()));
            let other = Arc::clone(&shared);
            let thread = thread::spawn(move || theirs(&other));
            let words = [ours(&shared), thread.join().unwrap()];
            assert_in_one_stream(words, *shared.try_hold().unwrap());
        });
    }
}
