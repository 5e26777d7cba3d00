//! A 1 MiB fill on each path, against the paper's loop, `rand_xoshiro` and `memset`.

use criterion::Criterion;
use rand_core::{Rng, SeedableRng};
use std::hint::black_box;
use std::time::{Duration, Instant};
use xorshift_core::Xorshift128Plus;
use xorshift_core::vector::{Format, Path, fill_initialised};

/// The median seconds of criterion's samples, or `None` if a filter skipped this fill.
fn measure(criterion: &mut Criterion, name: &str, mut fill: impl FnMut(&mut [u8])) -> Option<f64> {
    let (mut out, mut samples) = (vec![0u8; 1 << 20], Vec::new());
    criterion.bench_function(name, |bencher| {
        bencher.iter_custom(|times| {
            let start = Instant::now();
            (0..times).for_each(|_| fill(black_box(&mut out)));
            let elapsed = start.elapsed();
            samples.push(elapsed.as_secs_f64() / times as f64);
            elapsed
        });
    });
    samples.sort_by(f64::total_cmp);
    samples.get(samples.len() / 2).copied()
}

fn fastest_xoshiro(criterion: &mut Criterion) -> Option<f64> {
    let peers: [(&str, Box<dyn Rng>); 4] = [
        ("xoshiro256+", Box::new(rand_xoshiro::Xoshiro256Plus::seed_from_u64(1))),
        ("xoshiro256++", Box::new(rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1))),
        ("xoroshiro128+", Box::new(rand_xoshiro::Xoroshiro128Plus::seed_from_u64(1))),
        ("splitmix64", Box::new(rand_xoshiro::SplitMix64::seed_from_u64(1))),
    ];
    (peers.into_iter())
        .filter_map(|(name, mut peer)| measure(criterion, name, |out| peer.fill_bytes(out)))
        .min_by(f64::total_cmp)
}

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();

    let memset = measure(&mut criterion, "memset", |out| out.fill(black_box(1)));
    let xoshiro = fastest_xoshiro(&mut criterion);
    let mut rng = Xorshift128Plus::seed_from_u64(1);
    let paths: Vec<(Path, f64)> = Path::available()
        .filter_map(|path| {
            let fill = |out: &mut [u8]| fill_initialised(&mut rng, path, Format::Words, out);
            Some((path, measure(&mut criterion, path.name(), fill)?))
        })
        .collect();

    let (Some(memset), Some(xoshiro), Some(&(Path::Scalar, scalar))) =
        (memset, xoshiro, paths.last())
    else {
        return;
    };
    println!("A 1 MiB fill of xorshift128+ words in Rust\n");
    println!(
        "| Path | Time | Against the scalar loop | Against `rand_xoshiro` | Times `memset`'s time |"
    );
    println!("| --- | --- | --- | --- | --- |");
    for (path, time) in paths {
        let (name, micros) = (path.name(), time * 1e6);
        let [scalar, xoshiro, memset] = [scalar / time, xoshiro / time, time / memset];
        println!("| {name} | {micros:.1} us | {scalar:.2}x | {xoshiro:.2}x | {memset:.2} |");
    }
}
