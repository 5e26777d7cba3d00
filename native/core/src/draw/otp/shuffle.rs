//! `rand:shuffle_s/2` of OTP 29.
//!
//! Two random bits deal each item of a pile to one of four, which reverses their order. Each of those
//! is then shuffled in turn, and comes before the one before it. A pile of up to three takes its order
//! from a table.

use crate::draw::machinery::{DrawError, try_collect};
use crate::generator::Generator;

/// Puts `items` in the order that OTP 29 gives them.
pub fn rand_shuffle<T: Copy>(generator: &mut Generator, items: &mut [T]) -> Result<(), DrawError> {
    let mut spare = try_collect(items.iter().copied())?;
    let mut digits = try_collect(items.iter().map(|_| 0))?;
    let mut bits = Bits { generator, cache: 0, count: 0 };
    shuffle(&mut bits, items, &mut spare, false, &mut digits);
    Ok(())
}

/// Shuffles a pile into `home`. It stands there, or in `spare` if it is `away`.
#[inline(always)]
fn shuffle<T: Copy>(
    bits: &mut Bits,
    home: &mut [T],
    spare: &mut [T],
    away: bool,
    digits: &mut [u8],
) {
    const ORDERS: [[u8; 3]; 6] = [[2, 1, 0], [1, 2, 0], [2, 0, 1], [0, 2, 1], [1, 0, 2], [0, 1, 2]];
    match *if away { &*spare } else { &*home } {
        [] => {}
        [only] => home[0] = only,
        [a, b] => {
            let place = bits.take(1);
            (home[1 - place], home[place]) = (a, b);
        }
        [a, b, c] => loop {
            if let Some(order) = ORDERS.get(bits.take(3)) {
                return home.copy_from_slice(&order.map(|i| [a, b, c][usize::from(i)]));
            }
        },
        _ => deal(bits, home, spare, away, digits),
    }
}

fn deal<T: Copy>(bits: &mut Bits, home: &mut [T], spare: &mut [T], away: bool, digits: &mut [u8]) {
    let (len, mut sizes) = (home.len(), [0; 4]);
    // Four counts in one register.
    for chunk in digits[..len].chunks_mut(u16::MAX.into()) {
        let mut counts = 0u64;
        for digit in chunk {
            *digit = bits.take(2) as u8;
            counts += 1 << (16 * *digit);
        }
        for (pile, size) in sizes.iter_mut().enumerate() {
            *size += usize::from((counts >> (16 * pile)) as u16);
        }
    }

    let ends = [len, len - sizes[0], sizes[2] + sizes[3], sizes[3]];
    let mut starts = ends;
    let (from, to) = if away { (&*spare, &mut *home) } else { (&*home, &mut *spare) };
    for (&item, &digit) in from.iter().zip(&*digits) {
        let start = &mut starts[usize::from(digit & 3)];
        *start -= 1;
        to[*start] = item;
    }
    for (start, end) in starts.into_iter().zip(ends) {
        shuffle(bits, &mut home[start..end], &mut spare[start..end], !away, digits);
    }
}

/// Up to 58 bits of each word, from above its weak ones and low end first.
struct Bits<'a> {
    generator: &'a mut Generator,
    cache: u64,
    count: u32,
}

impl Bits<'_> {
    /// What is left of a word is dropped when it is too little.
    #[inline(always)]
    fn take(&mut self, count: u32) -> usize {
        if self.count < count {
            let algorithm = self.generator.algorithm();
            self.cache = self.generator.next_word() >> algorithm.weak_low_bits();
            self.count = (algorithm.bits() - algorithm.weak_low_bits()).min(58);
        }
        let taken = self.cache & ((1 << count) - 1);
        (self.cache, self.count) = (self.cache >> count, self.count - count);
        taken as usize
    }
}
