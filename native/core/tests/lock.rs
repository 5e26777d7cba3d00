//! The lock of `src/shared.rs`, in every interleaving that loom finds.

#[path = "../src/shared.rs"]
mod shared;

mod generator {
    pub use xorshift_core::{Algorithm, Generator};
}

mod sync {
    pub use loom::hint::spin_loop;
    pub use loom::sync::atomic::AtomicBool;
    pub use loom::thread::yield_now;

    pub const SPINS: u32 = 1;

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

use loom::sync::Arc;
use loom::thread;
use shared::Shared;
use xorshift_core::seed::Seed;
use xorshift_core::{Algorithm, Generator};

type Draw = fn(&Shared) -> Option<u64>;

const DRAWS: [Draw; 4] = [
    |shared| Some(shared.hold().next_word()),
    |shared| Some(shared.try_hold()?.next_word()),
    |shared| shared.try_update(|generator| Some(generator.next_word())),
    // Work that fails must leave no trace.
    |shared| shared.try_update(|generator| Some(generator.next_word()).filter(|_| false)),
];

#[test]
fn two_threads_get_the_next_words_once_each_in_any_two_ways() {
    for (theirs, ours) in DRAWS.into_iter().flat_map(|a| DRAWS.map(|b| (a, b))) {
        loom::model(move || {
            let mut alone = Generator::new(Algorithm::Exs1024s, Seed::Integer(1)).unwrap();
            let shared = Arc::new(Shared::new(alone));
            let other = Arc::clone(&shared);
            let thread = thread::spawn(move || theirs(&other));
            let mut got: Vec<_> =
                [ours(&shared), thread.join().unwrap()].into_iter().flatten().collect();

            let mut expected: Vec<_> = got.iter().map(|_| alone.next_word()).collect();
            got.sort_unstable();
            expected.sort_unstable();
            assert_eq!((got, *shared.try_hold().unwrap()), (expected, alone));
            assert_eq!(shared.algorithm(), alone.algorithm());
        });
    }
}
