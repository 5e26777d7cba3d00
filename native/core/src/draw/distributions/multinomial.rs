//! Multinomial: each category takes a binomial share of the trials that are left.

use super::binomial::Binomial;
use crate::draw::machinery::{Entry, MAX_COUNT, Reader, Sampler, Spec, entry, try_collect};
use std::cell::RefCell;

pub const MULTINOMIAL: Entry = entry("multinomial", &["N", "Weights"], |p| {
    let (trials, weights) = (p.count(0, 0..=MAX_COUNT)?, p.weights(1)?);
    let largest = weights.iter().fold(0.0, |largest: f64, &weight| largest.max(weight));
    let mut shares = try_collect(weights.iter().map(|weight| Share::Own(weight / largest)))?;
    let mut later = 0.0;
    for share in shares.iter_mut().rev() {
        if let Share::Own(weight) = *share
            && weight > 0.0
        {
            *share = Share::new(weight, later, trials);
            later += weight;
        }
    }

    let (len, kept) = (shares.len(), RefCell::new(Kept::default()));
    p.keep(Sampler::new(Spec::integers(250, 1.0).of_pairs().in_rows(len), move |reader, cells| {
        let (mut kept, rows) = (kept.borrow_mut(), cells.len() / len);
        kept.make_room(rows);
        len * reader.times(
            rows,
            #[inline(always)]
            |reader, row| {
                let mut left = trials;
                for (category, (cell, &share)) in
                    cells[row * len..][..len].iter_mut().zip(&shares).enumerate()
                {
                    *cell = match share {
                        _ if left == 0 => 0,
                        Share::Own(0.0) => 0,
                        Share::Own(1.0) => left,
                        Share::Own(chance) => kept.draw(reader, category, left, chance),
                        Share::Others(chance) => {
                            left - reader.aside(|reader| Binomial::new(left, chance).sample(reader))
                        }
                    };
                    left -= *cell;
                }
            },
        )
    }))
});

/// The chance that a trial which no earlier category took goes to this one, or to the later ones.
#[derive(Clone, Copy)]
enum Share {
    Own(f64),
    Others(f64),
}

impl Share {
    fn new(weight: f64, later: f64, trials: u64) -> Self {
        let (own, others) = (weight / (later + weight), later / (later + weight));
        // Next to 1, a share keeps fewer than four digits of what it leaves, and a count can show it.
        let is_lost = others < 1e-12 && (1.0 - own - others).abs() * trials as f64 > 1e-12;
        if is_lost { Self::Others(others) } else { Self::Own(own) }
    }
}

/// Binomials that are set up already. A category meets the same few numbers of trials again and again.
#[derive(Default)]
struct Kept(Vec<Option<Slot>>);

struct Slot {
    key: (usize, u64),
    uses: u32,
    binomial: Binomial,
}

impl Kept {
    fn make_room(&mut self, rows: usize) {
        if self.0.is_empty() {
            self.0.resize_with(if rows < 32 { 1 } else { 1024 }, || None);
        }
    }

    #[inline(always)]
    fn draw(&mut self, reader: &mut Reader, category: usize, trials: u64, chance: f64) -> u64 {
        let place = (trials as usize).wrapping_add(category.wrapping_mul(397)) & (self.0.len() - 1);
        let slot = match &mut self.0[place] {
            Some(slot) if slot.key == (category, trials) => slot,
            other => other.insert(Slot {
                key: (category, trials),
                uses: 0,
                binomial: Binomial::new(trials, chance),
            }),
        };
        slot.uses = slot.uses.saturating_add(1);
        if slot.uses == 50 {
            slot.binomial.prepare();
        }
        slot.binomial.sample(reader)
    }
}
