//! `equidistribution`: the paper's section 3.1, by walking the whole period of small generators.

use crate::output::{Table, progress};
use indicatif::ParallelProgressIterator;
use rayon::prelude::*;
use xorshift_core::poly::Poly;
use xorshift_core::recurrence::Triple;
use xorshift_core::scrambler::Plus;
use xorshift_core::{Engine, Xorshift};

#[derive(clap::Args)]
pub struct Args {
    /// Check every full-period generator of 2 to 4 words with at most this much state
    #[arg(long, default_value_t = 16, value_parser = clap::value_parser!(u32).range(6..=24))]
    max_bits: u32,
}

struct Finding {
    engine_dimension: usize,
    plus_dimension: usize,
    /// How often the `+` generator returns as many zeros in a row as it has words.
    zero_tuples: u32,
    bits_have_full_period: bool,
}

pub fn run(args: &Args) -> Table {
    let mut candidates = Vec::new();
    for words in 2..=4 {
        for bits in 3..=args.max_bits / words {
            for (a, b) in (1..bits).flat_map(|a| (1..bits).map(move |b| (a, b))) {
                candidates.extend((1..bits).map(|c| (words, Triple { bits, a, b, c })));
            }
        }
    }
    let findings: Vec<Option<Finding>> = (candidates
        .par_iter()
        .progress_with(progress(candidates.len())))
    .map(|&(words, triple)| [examine::<2>, examine::<3>, examine::<4>][words as usize - 2](triple))
    .collect();

    let mut table = Table::new(&[
        "words",
        "bits",
        "a",
        "b",
        "c",
        "xorshift_dimension",
        "plus_dimension",
        "zero_tuples",
        "proposition_1",
        "proposition_2",
    ]);
    let verdict = |holds| if holds { "holds" } else { "FAILS" };
    for ((words, Triple { bits, a, b, c }), finding) in candidates.iter().zip(findings) {
        let Some(Finding { engine_dimension, plus_dimension, zero_tuples, bits_have_full_period }) =
            finding
        else {
            continue;
        };
        let (first, second) =
            (verdict(plus_dimension + 1 >= engine_dimension), verdict(bits_have_full_period));
        table.row(&[
            words,
            bits,
            a,
            b,
            c,
            &engine_dimension,
            &plus_dimension,
            &zero_tuples,
            &first,
            &second,
        ]);
    }
    table
}

/// `None` unless the generator has full period.
fn examine<const N: usize>(triple: Triple) -> Option<Finding> {
    let period = (1usize << (triple.bits as usize * N)) - 1;
    let start = Engine::new(triple, Poly::<N>::monomial(0).0);
    let (mut engine, mut linear) = (start, Vec::new());
    while linear.is_empty() || engine != start {
        linear.push(engine.step().next);
    }
    if linear.len() != period {
        return None;
    }

    let mut rng = Xorshift::<_, Plus, N>::from(start);
    let plus: Vec<u64> = (0..period).map(|_| rng.next_word()).collect();
    let repeats_after = |bit: u32, shift: usize| {
        plus.iter().zip(&plus[shift..]).all(|(x, y)| ((x ^ y) >> bit) & 1 == 0)
    };
    let divisors: Vec<usize> = (1..period).filter(|&shift| period.is_multiple_of(shift)).collect();
    Some(Finding {
        engine_dimension: dimension(&linear, triple.bits, N),
        plus_dimension: dimension(&plus, triple.bits, N),
        zero_tuples: tuple_counts(&plus, triple.bits, N)[0],
        bits_have_full_period: (0..triple.bits)
            .all(|bit| !divisors.iter().any(|&shift| repeats_after(bit, shift))),
    })
}

/// The largest k for which all k-tuples appear equally often, except that the all-zero tuple
/// appears once less.
fn dimension(outputs: &[u64], bits: u32, words: usize) -> usize {
    let is_even = |k: &usize| {
        let counts = tuple_counts(outputs, bits, *k);
        counts[1..].iter().all(|&count| count == counts[0] + 1)
    };
    (1..=words).take_while(is_even).count()
}

fn tuple_counts(outputs: &[u64], bits: u32, k: usize) -> Vec<u32> {
    let mut counts = vec![0; 1 << (bits as usize * k)];
    for start in 0..outputs.len() {
        let tuple =
            (start..start + k).fold(0, |tuple, i| (tuple << bits) | outputs[i % outputs.len()]);
        counts[tuple as usize] += 1;
    }
    counts
}
