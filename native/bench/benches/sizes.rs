//! Each vector path against the scalar loop, in turn, at sizes around the switch between them.
//! A row is the smallest speed-up among three algorithms and three formats; `-- --all` lists each.

use std::hint::black_box;
use std::time::Instant;
use xorshift_core::seed::Seed;
use xorshift_core::vector::{Format, Path, fill_initialised};
use xorshift_core::{Algorithm, Generator};

const ALGORITHMS: [Algorithm; 3] =
    [Algorithm::Xorshift116Plus, Algorithm::Xorshift128Plus, Algorithm::Exsss];
const SIZES: [usize; 9] = [1, 16, 255, 257, 385, 1024, 2049, 8192, 131_072];

/// Not inlined, so that both sides of a ratio run the same loop.
#[inline(never)]
fn seconds(rng: &mut Generator, path: Path, format: Format, out: &mut [u8]) -> f64 {
    let start = Instant::now();
    for _ in 0..=1_600_000 / (out.len() + 128) {
        fill_initialised(rng, black_box(path), format, black_box(out));
    }
    start.elapsed().as_secs_f64()
}

fn speed_up(algorithm: Algorithm, format: Format, path: Path, words: usize) -> f64 {
    let mut rng = Generator::new(algorithm, Seed::Integer(1)).expect("the seed is valid");
    let mut out = vec![0; words * format.size()];
    let mut time = |path| seconds(&mut rng, path, format, &mut out);
    let mut ratios = [(); 31].map(|()| time(Path::Scalar) / time(path));
    ratios.sort_by(f64::total_cmp);
    ratios[ratios.len() / 2]
}

fn row(name: &str, cell: impl Fn(usize) -> String) {
    println!("| {name} | {} |", SIZES.map(cell).join(" | "));
}

fn main() {
    let all = std::env::args().any(|arg| arg == "--all");
    println!("\nThe smallest speed-up over the scalar loop, by the number of words\n");
    row("Path", |words| words.to_string());
    row("---", |_| "---".into());
    for path in Path::available().filter(|&path| path != Path::Scalar) {
        let cases = ALGORITHMS.map(|algorithm| Format::ALL.map(|format| (algorithm, format)));
        for group in cases.as_flattened().chunks(if all { 1 } else { usize::MAX }) {
            let name =
                if all { format!("{} {:?}", path.name(), group[0]) } else { path.name().into() };
            row(&name, |words| {
                let each = group
                    .iter()
                    .map(|&(algorithm, format)| speed_up(algorithm, format, path, words));
                format!("{:.2}", each.fold(f64::INFINITY, f64::min))
            });
        }
    }
}
