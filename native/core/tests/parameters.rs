//! No parameter makes a sampler panic or hang.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;
use xorshift_core::draw::{AnySampler, CATALOG, DrawError, Param};
use xorshift_core::seed::Seed;
use xorshift_core::{Algorithm, Generator};

/// The edges of every domain, and the places where a sampler changes its method.
fn edges() -> Vec<Param<'static>> {
    let tiny = [5e-324, 1e-300, 1e-100, 1e-17, 1e-12, 1e-9, 1e-5, 0.1, 0.5, 1.0 - 1e-9];
    let large = [1f64.next_down(), 1f64.next_up(), 12.0, 1e9, 1e15, 1e100, 1e300, f64::MAX];
    let integers = [-1, 0, 1, 2, 21, 1000, 1 << 31, 9_999_999_999, 10_000_000_000, 10i64.pow(15)];
    let floats = [&tiny[..], &large, &[f64::MIN]].concat();
    let rows = floats.iter().flat_map(|&x| [vec![x, x], vec![1.0, x, 1e-300]]);
    (rows.map(Param::Numbers).chain(floats.iter().copied().map(Param::Float)))
        .chain(integers.into_iter().chain([i64::MIN, i64::MAX]).map(Param::Integer))
        .chain(floats.iter().map(|&x| Param::Rows(vec![vec![x, x], vec![x, 1.0]])))
        .chain([0, 1, 7].map(Param::Items))
        .collect()
}

/// For four parameters, which have too many combinations.
fn fewer_edges() -> Vec<Param<'static>> {
    let floats = [5e-324, 1e-300, 1.0, 1f64.next_up(), 40.0, 1e155, f64::MAX];
    (floats.into_iter().flat_map(|x| [x, -x]).chain([0.0]).map(Param::Float))
        .chain([false, true].map(|negative| Param::Infinity { negative }))
        .collect()
}

#[test]
fn every_combination_of_edges_is_refused_or_draws() {
    let (started, progress) = mpsc::channel();
    let worker = thread::spawn(move || {
        let mut generator = Generator::new(Algorithm::Xorshift116Plus, Seed::Integer(1)).unwrap();
        for entry in CATALOG.iter().filter(|entry| entry.name != "weighted") {
            let edges = if entry.params.len() < 4 { edges() } else { fewer_edges() };
            let (arity, mut drawn) = (entry.params.len() as u32, 0);
            for index in 0..edges.len().pow(arity) {
                let digit = |place| edges[index / edges.len().pow(place) % edges.len()].clone();
                let params: Vec<_> = (0..arity).map(digit).collect();
                started.send((entry.name, params.clone())).unwrap();
                match entry.build(generator.algorithm(), &params) {
                    Ok(AnySampler::Cells(sampler)) => {
                        match sampler.draw(&mut generator, 300, |_| Ok(())) {
                            Ok(()) => drawn += 1,
                            Err(error) => assert_eq!(DrawError::NotFinite, error),
                        }
                    }
                    Ok(AnySampler::Big(sampler)) => {
                        assert!(sampler.draw(&mut generator).bits() <= sampler.bits)
                    }
                    Err(_) => {}
                }
            }
            assert!(drawn > 0, "no edge suits {}", entry.name);
        }
    });

    let mut last = None;
    loop {
        match progress.recv_timeout(Duration::from_secs(60)) {
            Ok(case) => last = Some(case),
            Err(RecvTimeoutError::Timeout) => panic!("{last:?} hangs"),
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    assert!(worker.join().is_ok(), "{last:?} panics");
}
