//! From seeds to state words. None of these recipes may change, since a seed gives the same numbers
//! in every release. `docs/streams.md` describes them.

use crate::engine::Engine;
use crate::recurrence::Shifts116;
use hmac_sha256::Hash;
use num_bigint::BigInt;
use std::{array, fmt, iter};

/// Something to start a generator from.
#[derive(Clone, Copy, Debug)]
pub enum Seed<'a> {
    /// Expanded by SplitMix64, as OTP does.
    Integer(u64),
    /// The state words themselves, cut to the word width and padded with zeros.
    Words(&'a [u64]),
    /// Three integers, hashed. [`Generator`](crate::Generator) uses OTP's recipe where OTP has one.
    Triple([u64; 3]),
    /// Any bytes, hashed.
    Bytes(&'a [u8]),
    /// The state words of a parent generator and the name of a child, hashed.
    Derived(&'a [u64], Key<'a>),
}

/// The name of a derived stream.
#[derive(Clone, Copy, Debug)]
pub enum Key<'a> {
    /// Any bytes.
    Bytes(&'a [u8]),
    /// An integer of any size. It never names the same stream as a byte string.
    Integer(&'a BigInt),
    /// An atom, a tuple or a list, in the encoding of `docs/streams.md`.
    Encoded(&'a [u8]),
}

/// Why a seed gives no state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SeedError {
    /// Every word would be zero, and the generator would return zeros for ever.
    Zero,
    /// There are more words than the state holds.
    TooManyWords,
}

impl fmt::Display for SeedError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Zero => "the seed gives the all-zero state",
            Self::TooManyWords => "the seed has more words than the state",
        })
    }
}

impl std::error::Error for SeedError {}

/// The `N` state words for a seed, where `mask` has a one in each bit of a word.
pub fn words<const N: usize>(seed: Seed, mask: u64) -> Result<[u64; N], SeedError> {
    match seed {
        Seed::Integer(mut counter) => Ok(array::from_fn(|_| split_mix(&mut counter, mask))),
        Seed::Words(given) if given.len() > N => Err(SeedError::TooManyWords),
        Seed::Words(given) if given.iter().all(|word| word & mask == 0) => Err(SeedError::Zero),
        Seed::Words(given) => Ok(array::from_fn(|i| given.get(i).map_or(0, |word| word & mask))),
        Seed::Bytes(bytes) => Ok(hashed(0, &[], bytes, mask)),
        Seed::Triple(triple) => Ok(hashed(1, &triple, &[], mask)),
        Seed::Derived(parent, Key::Bytes(key)) => Ok(hashed(2, parent, key, mask)),
        Seed::Derived(parent, Key::Encoded(key)) => Ok(hashed(4, parent, key, mask)),
        Seed::Derived(parent, Key::Integer(key)) => {
            Ok(hashed(3, parent, &key.to_signed_bytes_le(), mask))
        }
    }
}

/// The next output of SplitMix64 that is not zero under `mask`.
pub(crate) fn split_mix(counter: &mut u64, mask: u64) -> u64 {
    loop {
        *counter = counter.wrapping_add(0x9e3779b97f4a7c15);
        let z = (*counter ^ (*counter >> 30)).wrapping_mul(0xbf58476d1ce4e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d049bb133111eb);
        let word = (z ^ (z >> 31)) & mask;
        if word != 0 {
            return word;
        }
    }
}

/// Reads the state from a chain of SHA-256 digests. The tag keeps the kinds of input apart.
fn hashed<const N: usize>(tag: u8, words: &[u64], bytes: &[u8], mask: u64) -> [u64; N] {
    let mut hash = Hash::new();
    hash.update([tag]);
    for word in words {
        hash.update(word.to_le_bytes());
    }
    hash.update(bytes);

    let (mut digest, mut read) = (hash.finalize(), 0);
    let mut chain = iter::repeat_with(|| {
        if read == 4 {
            (digest, read) = (Hash::hash(&digest), 0);
        }
        read += 1;
        u64::from_le_bytes(digest.as_chunks().0[read - 1]) & mask
    });
    array::from_fn(|_| chain.find(|&word| word != 0).expect("the chain is endless"))
}

/// OTP's state for `exsp` from three integers.
pub(crate) fn exsp_triple([a, b, c]: [u64; 3]) -> [u64; 2] {
    let spread = |value: u64, prime: u64| value.wrapping_mul(prime).wrapping_add(1);
    let stepped = |words| {
        let mut engine = Engine::new(Shifts116::default(), words);
        engine.step();
        engine.words()
    };
    let [_, mixed] = stepped([spread(a, 4294967197), spread(b, 4294967231)]);
    stepped([spread(c, 4294967279), mixed])
}

/// OTP's state for `exsss` from three integers.
pub(crate) fn exsss_triple(triple: [u64; 3]) -> [u64; 2] {
    let mut counter = 0;
    let [_, first, second] = triple.map(|value| {
        counter ^= value;
        split_mix(&mut counter, (1 << 58) - 1)
    });
    [first, second]
}

/// OTP's state for `exs1024s` from three integers: outputs of xorshift64*, last word first.
pub(crate) fn exs1024s_triple([a, b, c]: [u64; 3]) -> [u64; 16] {
    let field =
        |value: u64, prime: u64| value.wrapping_add(1).wrapping_mul(prime) & ((1 << 21) - 1);
    let mut x =
        (field(a, 2097131) << 43) | (field(b, 2097133) << 22) | (field(c, 2097143) << 1) | 1;
    let mut words = [0; 16];
    for word in words.iter_mut().rev() {
        x ^= x >> 12;
        x ^= x << 25;
        x ^= x >> 27;
        *word = x.wrapping_mul(2685821657736338717);
    }
    words
}
