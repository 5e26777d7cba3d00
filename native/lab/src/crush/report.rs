//! The paper's verdicts on a set of runs.

use super::journal::Journal;
use super::{Args, Direction, Run, name, testu01};
use crate::output::Table;
use std::collections::BTreeMap;

/// The p-values that one statistic got, one for each seed.
struct Statistic {
    label: String,
    p_values: Vec<f64>,
}

impl Statistic {
    fn failures(&self) -> usize {
        self.p_values.iter().filter(|p| !(0.001..=0.999).contains(*p)).count()
    }

    /// The p-value of the p-values: the Kolmogorov-Smirnov test against the uniform distribution.
    fn ks_p(&self) -> f64 {
        let mut sorted = self.p_values.clone();
        sorted.sort_by(f64::total_cmp);
        let n = sorted.len() as f64;
        let gaps =
            (0..).map(f64::from).zip(&sorted).map(|(i, p)| (p - i / n).max((i + 1.0) / n - p));
        testu01::kolmogorov_smirnov(sorted.len(), gaps.fold(0.0, f64::max))
    }
}

fn statistics<'a>(journals: impl Iterator<Item = &'a Journal>) -> Vec<Statistic> {
    let mut by_place = BTreeMap::new();
    for entry in journals.flat_map(|journal| &journal.entries) {
        // TestU01 marks a statistic that it did not compute with -1.
        for (place, (name, p)) in
            entry.statistics.iter().enumerate().filter(|(_, (_, p))| *p >= 0.0)
        {
            let fresh =
                || Statistic { label: format!("{} {name}", entry.test), p_values: Vec::new() };
            by_place.entry((entry.test, place)).or_insert_with(fresh).p_values.push(*p);
        }
    }
    by_place.into_values().collect()
}

pub fn table(args: &Args, label: &str, results: &[(Run, Journal)]) -> Table {
    let mut table = Table::new(match args.detail {
        true => &["algorithm", "direction", "statistic", "seeds", "failures", "ks_p"],
        false => &[
            "algorithm",
            "direction",
            "seeds",
            "p_values",
            "failures",
            "systematic",
            "ks_failures",
        ],
    });
    for direction in [Direction::Forward, Direction::Reversed] {
        let journals = results
            .iter()
            .filter(|(run, _)| run.direction == direction)
            .map(|(_, journal)| journal);
        let (seeds, statistics, direction) =
            (journals.clone().count(), statistics(journals), name(direction));
        if args.detail {
            for each in &statistics {
                let ks_p = format!("{:.4}", each.ks_p());
                table.row(&[
                    &label,
                    &direction,
                    &each.label,
                    &each.p_values.len(),
                    &each.failures(),
                    &ks_p,
                ]);
            }
        } else if seeds > 0 {
            let labels = |chosen: &dyn Fn(&Statistic) -> bool| {
                let labels: Vec<&str> = statistics
                    .iter()
                    .filter(|each| chosen(each))
                    .map(|each| &*each.label)
                    .collect();
                if labels.is_empty() { "none".into() } else { labels.join("; ") }
            };
            let p_values: usize = statistics.iter().map(|each| each.p_values.len()).sum();
            let failures: usize = statistics.iter().map(Statistic::failures).sum();
            let (systematic, ks) =
                (labels(&|each| each.failures() == seeds), labels(&|each| each.ks_p() < 0.001));
            table.row(&[&label, &direction, &seeds, &p_values, &failures, &systematic, &ks]);
        }
    }
    table
}

#[test]
fn failures_and_ks_follow_their_definitions() {
    let of = |p_values: Vec<f64>| Statistic { label: String::new(), p_values };
    assert_eq!(of(vec![0.0009, 0.001, 0.5, 0.999, 0.9991]).failures(), 2);
    // For one value, P(D >= d) = 2 (1 - d).
    assert!((of(vec![0.9]).ks_p() - 0.2).abs() < 1e-9);
    assert!(of((0..100).map(|i| f64::from(i) / 100.0).collect()).ks_p() > 0.99);
    assert!(of((0..100).map(|i| f64::from(i) / 140.0).collect()).ks_p() < 0.001);
}
