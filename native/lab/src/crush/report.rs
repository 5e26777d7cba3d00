//! The paper's verdicts on a set of runs.

use super::journal::{Entry, Journal};
use super::{Args, Direction, Run, name, printed, testu01};
use crate::output::Table;
use std::collections::BTreeMap;

/// The p-values that one statistic got, one for each seed.
struct Statistic {
    label: String,
    p_values: Vec<f64>,
    /// Whether the p-values were read from TestU01's output, which rounds them.
    rounded: bool,
}

impl Statistic {
    fn failures(&self) -> usize {
        self.p_values.iter().filter(|p| !(0.001..=0.999).contains(*p)).count()
    }

    /// The p-value of the p-values: the Kolmogorov-Smirnov test against the uniform distribution.
    ///
    /// Rounded p-values count with the least distance that their true values could have. Otherwise
    /// the rounding alone would fail the test, given enough seeds.
    fn ks_p(&self) -> f64 {
        let mut sorted = self.p_values.clone();
        sorted.sort_by(f64::total_cmp);
        let n = sorted.len() as f64;
        let gaps = (0..).map(f64::from).zip(sorted.iter().copied()).map(|(i, p)| {
            let rounding = if self.rounded { printed::rounding(p) } else { 0.0 };
            (p - i / n).max((i + 1.0) / n - p) - rounding
        });
        testu01::kolmogorov_smirnov(sorted.len(), gaps.fold(0.0, f64::max))
    }
}

/// The statistics of TestU01's summary, 160 in BigCrush, among which the paper counts failures.
fn summary(journals: &[&Journal]) -> Vec<Statistic> {
    gather(journals, false, |entry| labelled(entry, &entry.summary, |_, name| name.into()))
}

/// The statistics of the paper's test of p-values: all that TestU01 prints, 254 in BigCrush, but
/// for the approximate ones. If a journal lacks the printed ones, those of the summary serve.
fn for_test_of_p_values(journals: &[&Journal]) -> Vec<Statistic> {
    let mut entries = journals.iter().flat_map(|journal| &journal.entries);
    let printed = entries.all(|entry| !entry.printed.is_empty());
    gather(journals, printed, |entry| {
        let test = &entry.summary[0].0;
        let family = test.split([' ', ',']).next().unwrap_or(test);
        let mut statistics = match printed {
            true => labelled(entry, &entry.printed, |i, name| format!("{family} #{i} {name}")),
            false => labelled(entry, &entry.summary, |_, name| name.into()),
        };
        // The paper drops two p-values of each of these tests as approximate, and does not say
        // which. BigCrush runs each test twice, so we drop one from each run, the last. That is the
        // longest run over all blocks, which takes few values, and Fourier3's Anderson-Darling
        // statistic, the only one of that test in the summary.
        if ["LongestHeadRun", "Fourier3"].contains(&family) {
            statistics.pop();
        }
        statistics
    })
}

/// Labels statistics with their test's number, and with what `label` makes of a place and a name.
fn labelled(
    entry: &Entry,
    statistics: &[(String, f64)],
    label: impl Fn(usize, &str) -> String,
) -> Vec<(String, f64)> {
    ((1..).zip(statistics))
        .map(|(place, (name, p))| (format!("{} {}", entry.test, label(place, name)), *p))
        .collect()
}

/// Collects the p-values of each statistic that `chosen` finds in an entry, over all journals.
fn gather(
    journals: &[&Journal],
    rounded: bool,
    chosen: impl Fn(&Entry) -> Vec<(String, f64)>,
) -> Vec<Statistic> {
    let mut by_place = BTreeMap::new();
    for entry in journals.iter().flat_map(|journal| &journal.entries) {
        for (place, (label, p)) in chosen(entry).into_iter().enumerate() {
            // TestU01 marks a statistic that it did not compute with -1.
            if p >= 0.0 {
                let fresh = Statistic { label, p_values: Vec::new(), rounded };
                by_place.entry((entry.test, place)).or_insert(fresh).p_values.push(p);
            }
        }
    }
    by_place.into_values().collect()
}

/// What the paper says of a generator in one direction.
pub struct Verdicts {
    /// The number of p-values outside [0.001, 0.999].
    pub failures: usize,
    /// The statistics that fail for every seed.
    pub systematic: Vec<String>,
    /// The statistics that fail the test of p-values.
    pub not_uniform: Vec<String>,
}

/// The verdicts on the runs of one direction, one run for each seed.
pub fn verdicts(journals: &[&Journal]) -> Verdicts {
    let summary = summary(journals);
    Verdicts {
        failures: summary.iter().map(Statistic::failures).sum(),
        systematic: (summary.into_iter().filter(|each| each.failures() == journals.len()))
            .map(|each| each.label)
            .collect(),
        not_uniform: (for_test_of_p_values(journals).into_iter())
            .filter(|each| each.ks_p() < 0.001)
            .map(|each| each.label)
            .collect(),
    }
}

/// The labels of statistics as a cell of a table.
pub fn cell(labels: &[String]) -> String {
    if labels.is_empty() { "none".into() } else { labels.join("; ") }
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
        let journals: Vec<&Journal> = results
            .iter()
            .filter(|(run, _)| run.direction == direction)
            .map(|(_, journal)| journal)
            .collect();
        let (seeds, direction) = (journals.len(), name(direction));
        if args.detail {
            let statistics = if args.printed { for_test_of_p_values } else { summary };
            for each in statistics(&journals) {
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
            let p_values: usize = summary(&journals).iter().map(|each| each.p_values.len()).sum();
            let Verdicts { failures, systematic, not_uniform } = verdicts(&journals);
            let (systematic, ks) = (cell(&systematic), cell(&not_uniform));
            table.row(&[&label, &direction, &seeds, &p_values, &failures, &systematic, &ks]);
        }
    }
    table
}

#[test]
fn failures_and_ks_follow_their_definitions() {
    let of = |p_values: Vec<f64>| Statistic { label: String::new(), p_values, rounded: false };
    assert_eq!(of(vec![0.0009, 0.001, 0.5, 0.999, 0.9991]).failures(), 2);
    // For one value, P(D >= d) = 2 (1 - d).
    assert!((of(vec![0.9]).ks_p() - 0.2).abs() < 1e-9);
    assert!(of((0..100).map(|i| f64::from(i) / 100.0).collect()).ks_p() > 0.99);
    assert!(of((0..100).map(|i| f64::from(i) / 140.0).collect()).ks_p() < 0.001);
}

#[test]
fn rounding_alone_does_not_fail_the_test_of_p_values() {
    let print = |p: f64| if (0.01..=0.99).contains(&p) { (p * 100.0).round() / 100.0 } else { p };
    let ks_p = |scale: f64, rounded| {
        let p_values = (0..200_000).map(|i| print(scale * f64::from(i) / 2e5)).collect();
        Statistic { label: String::new(), p_values, rounded }.ks_p()
    };
    assert!(ks_p(1.0, false) < 0.001);
    assert!(ks_p(1.0, true) > 0.99);
    assert!(ks_p(0.98, true) < 0.001);
}
