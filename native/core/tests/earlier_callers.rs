//! Calls in the forms that earlier releases took. They must go on compiling, and give the same values.
#![allow(deprecated)]

use std::cell::RefCell;
use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, RwLock};
use xorshift_core::draw::Distribution::{Big, Cells};
use xorshift_core::draw::shuffle::shuffle_front;
use xorshift_core::draw::{
    self, CATALOG, Distribution, DrawError, Entry, Kind, Packing, Param, Range, ReadBlock, Stream,
    Tape, Words, weighted,
};
use xorshift_core::seed::Seed;
use xorshift_core::vector::{Format, Path};
use xorshift_core::{Algorithm, BigInt, Generator, Shared};

const ALGORITHM: Algorithm = Algorithm::Xorshift128Plus;

fn start() -> Generator {
    Generator::new(ALGORITHM, Seed::Integer(42)).unwrap()
}

fn entry(name: &str, arity: usize) -> &'static Entry {
    CATALOG.iter().find(|entry| entry.name == name && entry.params.len() == arity).unwrap()
}

fn build(name: &str, params: &[Param<'static>]) -> Distribution<'static> {
    entry(name, params.len()).build(ALGORITHM, params).unwrap()
}

fn initialised(bytes: &[MaybeUninit<u8>]) -> Vec<u8> {
    // SAFETY: the callers' buffers start as zeros.
    bytes.iter().map(|byte| unsafe { byte.assume_init() }).collect()
}

/// The results of all ten functions that take a stream. The argument is written out in each call, as
/// a caller would write it, so that it is converted there.
macro_rules! results {
    ($stream:expr) => {{
        let Cells(sampler) = build("exponential", &[Param::Integer(2)]) else { panic!() };
        let Big(big) = build("uniform", &[Param::Big(BigInt::from(1) << 90)]) else { panic!() };
        let range = Range::new(&[Param::Integer(1), Param::Integer(99)]).unwrap();
        let (mut deck, mut cells) = (Vec::from_iter(0..52), Vec::new());
        let (mut bytes, mut packed) = ([MaybeUninit::new(0); 30], [MaybeUninit::new(0); 80]);
        let mut keep = |drawn: &[u64]| {
            cells.extend_from_slice(drawn);
            Ok(())
        };

        shuffle_front::<i32>($stream, &mut deck, 5).unwrap();
        draw::rand_shuffle($stream, &mut deck).unwrap();
        draw::bytes($stream, &mut bytes);
        sampler.draw::<DrawError>($stream, 20, &mut keep).unwrap();
        sampler.draw_on::<DrawError>(Path::Scalar, $stream, 20, &mut keep).unwrap();
        sampler.pack($stream, Packing::F32, &mut packed).unwrap();
        let huge = big.draw($stream);
        let listed = range.take_listed($stream, 4).unwrap();
        let taken = range.take($stream, 4).unwrap();
        let picked = Vec::from_iter(weighted::take($stream, &[1.0, 2.0, 3.0], 2).unwrap());
        (deck, initialised(&bytes), cells, initialised(&packed), huge, listed, taken, picked)
    }};
}

/// A caller's own wrapper, which knows nothing of streams.
struct Dice(Generator);

impl Deref for Dice {
    type Target = Generator;

    fn deref(&self) -> &Generator {
        &self.0
    }
}

impl DerefMut for Dice {
    fn deref_mut(&mut self) -> &mut Generator {
        &mut self.0
    }
}

#[test]
fn whatever_dereferences_to_a_generator_is_taken_as_that_generator() {
    let mut plain = start();
    let expected = results!(&mut plain);

    let shared = Shared::new(start());
    assert_eq!(results!(&mut shared.hold()), expected);
    assert_eq!(*shared.hold(), plain);

    let mutex = Mutex::new(start());
    assert_eq!(results!(&mut mutex.lock().unwrap()), expected);
    let lock = RwLock::new(start());
    assert_eq!(results!(&mut lock.write().unwrap()), expected);
    let cell = RefCell::new(start());
    assert_eq!(results!(&mut cell.borrow_mut()), expected);
    let mut boxed = Box::new(start());
    assert_eq!(results!(&mut boxed), expected);
    let mut borrowed = &mut start();
    assert_eq!(results!(&mut borrowed), expected);
    let mut dice = Dice(start());
    assert_eq!(results!(&mut dice), expected);
    let nested = Mutex::new(Box::new(Dice(start())));
    assert_eq!(results!(&mut nested.lock().unwrap()), expected);
    assert_eq!(nested.lock().unwrap().0, plain);
}

/// A caller's own stream, with only the methods that it must have.
struct Own(Generator);

/// Implements the traits for a type that has an `Own`'s field, or dereferences to one that has.
macro_rules! stream {
    ($type:ty) => {
        impl Words for $type {
            fn next_word(&mut self) -> u64 {
                self.0.next_word()
            }
        }

        impl Stream for $type {
            fn bits(&self) -> u32 {
                self.0.bits()
            }

            fn with_block(
                &mut self,
                path: Path,
                pairs: bool,
                block: &mut [u64],
                read: &mut ReadBlock,
            ) {
                self.0.with_block(path, pairs, block, read);
            }

            fn next_low_bits(&mut self) -> (u64, u32) {
                self.0.next_low_bits()
            }

            fn fill(&mut self, format: Format, out: &mut [MaybeUninit<u8>]) {
                self.0.fill(format, out);
            }
        }
    };
}
stream!(Own);
// The library's implementation for pointers must leave room for this one.
stream!(Box<Own>);

#[test]
fn a_trait_object_a_tape_and_a_callers_own_stream_are_taken_too() {
    let mut plain = start();
    let expected = results!(&mut plain);

    let object: &mut dyn Stream = &mut start();
    assert_eq!(results!(object), expected);
    let mut own = Own(start());
    assert_eq!(results!(&mut own), expected);
    let mut boxed = Box::new(Own(start()));
    assert_eq!(results!(&mut boxed), expected);

    // A tape of a 64-bit generator's words gives what that generator gives.
    let mut source = Generator::new(Algorithm::Exs1024s, Seed::Integer(42)).unwrap();
    let mut copy = source;
    let words = Vec::from_iter((0..999).map(|_| copy.next_word().to_le_bytes()));
    let (mut tape, mut decks) = (Tape::new(&words, 58), [[1, 2, 3, 4, 5, 6]; 2]);
    shuffle_front(&mut tape, &mut decks[0], 6).unwrap();
    shuffle_front(&mut source, &mut decks[1], 6).unwrap();
    assert_eq!((decks[0], tape.words_read()), (decks[1], 5));
}

#[test]
fn the_deprecated_functions_draw_what_their_successors_draw() {
    let (mut plain, shared) = (start(), Shared::new(start()));
    let expected = draw::uniform(&mut plain);
    let drawn = shared
        .briefly::<true, _>(|generator| entry("uniform", 0).draw_one(ALGORITHM, &[], generator));
    assert_eq!(drawn, Some((Kind::Float, expected.to_bits())));
    assert_eq!(*shared.hold(), plain);
}
