//! `rand:shuffle_s/2` of OTP 29.
//!
//! The items are dealt to four piles, by two random bits each, which reverses their order within a
//! pile. Each pile is then shuffled in the same way, and the result has the last pile first. A pile
//! of up to three items takes its order from a table.

use crate::draw::machinery::{DrawError, Stream, try_collect, try_with_capacity};

/// A pile of up to three items is always written as three, so the result has this much padding
/// before its first item.
const PAD: usize = 3;
/// A pile of up to this many items is always read as this many, so the arrays of piles have this
/// much padding at their end.
const SMALL_PILE: usize = 16;
const IDENTITY: u64 = 0xfedc_ba98_7654_3210;

/// Puts `items` in the order that OTP 29 gives them.
pub fn rand_shuffle<T: Copy>(stream: &mut dyn Stream, items: &mut [T]) -> Result<(), DrawError> {
    let len = items.len();
    let end = u32::try_from(len + SMALL_PILE).map_err(|_| DrawError::OutOfMemory)?;
    let (mut from, mut to) = (try_collect(0..end)?, try_collect(0..end)?);
    let mut dealer = Dealer {
        stream,
        cache: 0,
        count: 0,
        depth: 0,
        runs: try_with_capacity(len / 27 + 2)?,
        order: try_collect(0..end)?,
    };
    dealer.shuffle(&mut from, &mut to, 0, len);
    drop((from, to));
    let unshuffled = try_collect(items.iter().copied())?;
    for (items, order) in items.chunks_mut(1 << 16).zip(dealer.order[PAD..].chunks(1 << 16)) {
        dealer.stream.checkpoint();
        items.iter_mut().zip(order).for_each(|(item, &index)| *item = unshuffled[index as usize]);
    }
    Ok(())
}

struct Dealer<'a> {
    stream: &'a mut dyn Stream,
    /// The unused bits of the last word, which are taken from the low end, and their number. A word
    /// gives up to 58, and none of its weak low bits.
    cache: u64,
    count: u32,
    /// The depth of the recursion.
    depth: u32,
    /// The two-bit digits that deal the current pile. Each entry has the digits that came from one
    /// word, and their number.
    runs: Vec<(u64, u32)>,
    /// The result, which grows towards the front.
    order: Vec<u32>,
}

impl Dealer<'_> {
    /// Draws the order of a pile of up to three items. A smaller pile has its order at the end of
    /// the array.
    #[inline(always)]
    fn order_of(&mut self, size: usize) -> [u8; 3] {
        // This is indexed by the size and then by the random bits, since a branch on the size would
        // often be mispredicted.
        const ORDERS: [[[u8; 3]; 6]; 4] = [
            [[0; 3]; 6],
            [[0; 3]; 6],
            [[0, 1, 0], [0, 0, 1], [0; 3], [0; 3], [0; 3], [0; 3]],
            [[2, 1, 0], [1, 2, 0], [2, 0, 1], [0, 2, 1], [1, 0, 2], [0, 1, 2]],
        ];
        loop {
            if let Some(order) = ORDERS[size].get(self.take([0, 0, 1, 3][size]) as usize) {
                return *order;
            }
        }
    }

    /// Shuffles `from[start..end]` into the same places of the result.
    #[inline(always)]
    fn shuffle(&mut self, from: &mut [u32], to: &mut [u32], start: usize, end: usize) {
        let size = end - start;
        if size > 3 {
            return self.deal(from, to, start, end);
        }
        let order = self.order_of(size);
        self.order[end..end + PAD].copy_from_slice(&order.map(|i| from[start + usize::from(i)]));
    }

    fn deal(&mut self, from: &mut [u32], to: &mut [u32], start: usize, end: usize) {
        let size = end - start;
        if size <= SMALL_PILE {
            return self.deal_few(
                from[start..].first_chunk().expect("padded"),
                IDENTITY,
                size as u32,
                end,
            );
        }
        let (mut left, mut sizes) = (end - start, [0; 4]);
        self.runs.clear();
        while left > 0 {
            self.ensure(2);
            let len = left.min(self.count as usize / 2);
            let digits = self.take(2 * len as u32);
            let (low, high) = (digits & ONES, (digits >> 1) & ONES);
            let [ones, twos, threes] =
                [low & !high, high & !low, low & high].map(|bits| bits.count_ones() as usize);
            let counts = [len - ones - twos - threes, ones, twos, threes];
            sizes = std::array::from_fn(|pile| sizes[pile] + counts[pile]);
            self.runs.push((digits, len as u32));
            left -= len;
        }

        let ends = [end, end - sizes[0], start + sizes[2] + sizes[3], start + sizes[3]];
        let (mut starts, mut items) = (ends, &from[start..end]);
        for &(mut digits, len) in &self.runs {
            // The four counts are the bytes of one register. In memory, each increment would have
            // to wait for the store of the one before.
            let mut dealt = 0u32;
            for &item in items.split_off(..len as usize).expect("the runs cover the pile") {
                let pile = digits as usize & 3;
                dealt += 1 << (8 * pile);
                to[starts[pile] - usize::from((dealt >> (8 * pile)) as u8)] = item;
                digits >>= 2;
            }
            starts =
                std::array::from_fn(|pile| starts[pile] - usize::from(dealt.to_le_bytes()[pile]));
        }
        self.descend();
        for (start, end) in starts.into_iter().zip(ends) {
            self.shuffle(to, from, start, end);
        }
        self.depth -= 1;
    }

    /// Deals a pile of up to 16 items. `places` has their indexes in `items`, in four bits each, so
    /// that a pile fits one word.
    fn deal_few(&mut self, items: &[u32; SMALL_PILE], mut places: u64, size: u32, mut end: usize) {
        let first = size.min(self.count / 2);
        let mut digits = self.take(2 * first);
        digits |= self.take(2 * (size - first)) << (2 * first);
        let (mut piles, mut sizes) = ([0u64; 4], 0u32);
        for _ in 0..size {
            let pile = digits as usize & 3;
            piles[pile] = (piles[pile] << 4) | (places & 15);
            sizes += 1 << (8 * pile);
            (digits, places) = (digits >> 2, places >> 4);
        }
        for (places, size) in piles.into_iter().zip(sizes.to_le_bytes()) {
            if size > 3 {
                self.descend();
                self.deal_few(items, places, size.into(), end);
                self.depth -= 1;
            } else {
                let order = self.order_of(size.into());
                let picked = order.map(|i| items[(places >> (4 * i)) as usize & 15]);
                self.order[end..end + 3].copy_from_slice(&picked);
            }
            end -= usize::from(size);
        }
    }

    /// Goes one level deeper. Words that are not random could deal every item to the same pile
    /// until the stack overflows, so the stream is told when the depth is implausible.
    #[inline(always)]
    fn descend(&mut self) {
        self.depth += 1;
        if self.depth > 200 {
            self.stream.distrust();
        }
    }

    /// Makes sure that the cache has `count` bits. If it has fewer, they are dropped for a new
    /// word, as in OTP.
    #[inline(always)]
    fn ensure(&mut self, count: u32) {
        if self.count < count {
            (self.cache, self.count) = self.stream.next_low_bits();
        }
    }

    #[inline(always)]
    fn take(&mut self, count: u32) -> u64 {
        self.ensure(count);
        let taken = self.cache & ((1 << count) - 1);
        (self.cache, self.count) = (self.cache >> count, self.count - count);
        taken
    }
}

/// The low bit of each digit.
const ONES: u64 = 0x5555_5555_5555_5555;
