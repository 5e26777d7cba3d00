//! The loops that bulk draws are made of. Each goes on until `out` is full or the block is spent, and
//! says how much of `out` it has filled.

use super::Reader;
use crate::draw::machinery::profile::Value;
use crate::vector::UsualTrial;

impl Reader<'_> {
    /// Makes one draw after another.
    #[inline(always)]
    pub fn each<V: Value>(
        &mut self,
        out: &mut [V::Cell],
        mut draw: impl FnMut(&mut Reader) -> V,
    ) -> usize {
        self.in_registers(
            #[inline(always)]
            |reader| {
                let mut filled = 0;
                while filled < out.len() && !reader.is_spent() {
                    let value = draw(reader);
                    out[filled..][..value.cells().len()].copy_from_slice(value.cells());
                    filled += value.cells().len();
                }
                filled
            },
        )
    }

    /// As [`Reader::each`], where `draw` writes a row of `len` cells in place.
    #[inline(always)]
    pub fn each_row<T>(
        &mut self,
        out: &mut [T],
        len: usize,
        mut draw: impl FnMut(&mut Reader, &mut [T]),
    ) -> usize {
        self.in_registers(
            #[inline(always)]
            |reader| {
                let mut filled = 0;
                while filled < out.len() && !reader.is_spent() {
                    draw(reader, &mut out[filled..][..len]);
                    filled += len;
                }
                filled
            },
        )
    }

    /// As [`Reader::each`], where every draw gets the next of `params`. It also stops at their end.
    #[inline(always)]
    pub fn each_with<P, T>(
        &mut self,
        params: impl Iterator<Item = P>,
        out: &mut [T],
        draw: impl Fn(&mut Reader, P) -> T,
    ) -> usize {
        self.in_registers(
            #[inline(always)]
            |reader| {
                let mut filled = 0;
                for (slot, params) in out.iter_mut().zip(params) {
                    if reader.is_spent() {
                        break;
                    }
                    *slot = draw(reader, params);
                    filled += 1;
                }
                filled
            },
        )
    }

    /// For a method that takes one word for each trial, and hardly ever rejects it. `trial` gives a
    /// value and whether to keep it. All the words are first tried on vector lanes. Only if one was
    /// rejected are they tried again one by one, to leave it out.
    #[inline(always)]
    pub fn per_word<T>(&mut self, out: &mut [T], trial: impl Fn(u64) -> (T, bool) + Copy) -> usize {
        let words = &self.block[..out.len().min(self.block.len())];
        self.consume(words.len());
        if self.path.widen(
            #[inline(always)]
            || try_all(trial, words, out),
        ) {
            return words.len();
        }
        words.iter().fold(0, |filled, &word| {
            let (value, keep) = trial(word);
            out[filled] = value;
            filled + usize::from(keep)
        })
    }

    /// For a method whose trial usually takes `K` words or pairs and is accepted.
    ///
    /// `fast` gives the value of such a trial, and whether this is one. If not, `plain` makes that trial
    /// from the start, and gives a value and whether it is accepted.
    #[inline(always)]
    pub fn runs<const K: usize, T>(
        &mut self,
        out: &mut [T],
        fast: impl Fn([u64; K]) -> (T, bool),
        plain: impl Fn(&mut Reader) -> (T, bool),
    ) -> usize {
        self.alternate(
            out,
            #[inline(always)]
            |trials, out| until_miss(&fast, trials, out),
            plain,
        )
    }

    /// [`Reader::runs`] with four trials at a time, on the paths that have the registers for it.
    ///
    /// The lanes stop at the first trial that is not `usual`, and start again after it. That is as
    /// fast as trying every word and closing the gaps afterwards, and it wastes no work on the
    /// positions at which no trial begins.
    #[inline(always)]
    pub(crate) fn runs_on_lanes<const K: usize, const N: usize>(
        &mut self,
        out: &mut [[f64; N]],
        usual: impl UsualTrial<K, N>,
        plain: impl Fn(&mut Reader) -> ([f64; N], bool),
    ) -> usize {
        #[cfg(target_arch = "x86_64")]
        if let Some(lanes) = crate::vector::FourTrials::on(self.path) {
            return lanes.widen(
                #[inline(always)]
                move || {
                    self.alternate(
                        out,
                        #[inline(always)]
                        move |trials, out| lanes.until_miss(usual, trials, out),
                        plain,
                    )
                },
            );
        }
        self.runs(
            out,
            #[inline(always)]
            move |words| usual.attempt(words),
            plain,
        )
    }

    /// Takes turns between a `run` of usual trials, which says how many it made, and one `plain` trial.
    #[inline(always)]
    fn alternate<const K: usize, T>(
        &mut self,
        out: &mut [T],
        run: impl Fn(&[[u64; K]], &mut [T]) -> usize,
        plain: impl Fn(&mut Reader) -> (T, bool),
    ) -> usize {
        self.in_registers(
            #[inline(always)]
            |reader| {
                let mut filled = 0;
                while filled < out.len() && !reader.is_spent() {
                    let hits = run(reader.block.as_chunks().0, &mut out[filled..]);
                    reader.consume(K * hits);
                    filled += hits;
                    if filled < out.len() {
                        // The CPU can't predict whether the trial is accepted, so that is added to
                        // the count and not branched on.
                        let (value, accepted) = plain(reader);
                        out[filled] = value;
                        filled += usize::from(accepted);
                    }
                }
                filled
            },
        )
    }

    /// Makes one draw. `fast` tries it on the block's pairs. If it returns `None`, the pairs that
    /// it read are put back, and `plain` makes the draw.
    #[inline(always)]
    pub fn attempt<T>(
        &mut self,
        fast: impl FnOnce(&mut &[u64]) -> Option<T>,
        plain: impl FnOnce(&mut Reader) -> T,
    ) -> T {
        let mut pairs = if self.paired { self.block } else { &[] };
        match fast(&mut pairs) {
            Some(value) => {
                self.block = pairs;
                value
            }
            None => self.out_of_line(plain),
        }
    }

    /// Runs rare `work` in a function of its own, so that it takes no registers from the usual case.
    #[inline(always)]
    pub fn out_of_line<T>(&mut self, work: impl FnOnce(&mut Reader) -> T) -> T {
        #[cold]
        #[inline(never)]
        fn call<T>(reader: &mut Reader, work: impl FnOnce(&mut Reader) -> T) -> T {
            work(reader)
        }
        self.in_registers(
            #[inline(always)]
            |reader| call(reader, work),
        )
    }

    /// Runs `work` on a local copy. The compiler keeps that in registers, where it would write the
    /// original back to memory after every word.
    #[inline(always)]
    fn in_registers<T>(&mut self, work: impl FnOnce(&mut Reader) -> T) -> T {
        let Self { block, paired, bits, path, .. } = *self;
        let mut copy = Reader { block, paired, more: &mut *self.more, bits, path };
        let value = work(&mut copy);
        self.block = &block[block.len() - copy.block.len()..];
        value
    }
}

/// Writes the value of each word, and says whether all were accepted.
#[inline(always)]
fn try_all<T>(trial: impl Fn(u64) -> (T, bool), words: &[u64], out: &mut [T]) -> bool {
    // This is a `u64` because a `bool` would make the vector code narrow every result to a byte.
    let mut rejected = 0;
    for (slot, &word) in out.iter_mut().zip(words) {
        let (value, keep) = trial(word);
        *slot = value;
        rejected |= u64::from(!keep);
    }
    rejected == 0
}

/// Writes the values of the trials before the first miss, and says how many those are. It may stop a
/// few short of the end.
#[inline(always)]
fn until_miss<const K: usize, T>(
    fast: &impl Fn([u64; K]) -> (T, bool),
    trials: &[[u64; K]],
    out: &mut [T],
) -> usize {
    // Eight at a time, which the compiler unrolls.
    let mut hits = 0;
    for (slots, trials) in out.as_chunks_mut::<8>().0.iter_mut().zip(trials.as_chunks::<8>().0) {
        for (slot, &trial) in slots.iter_mut().zip(trials) {
            let (value, true) = (*fast)(trial) else { return hits };
            *slot = value;
            hits += 1;
        }
    }
    hits
}
