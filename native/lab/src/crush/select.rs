//! `select`: the paper's choice among the 272 triples, in three stages (its section 3.2).

use super::journal::Journal;
use super::testu01::Battery;
use super::{Plan, Work, feed, name, report};
use crate::output::Table;
use crate::subject::{Name, parse_triple};
use crate::triples;
use anyhow::{Result, ensure};
use std::ffi::OsString;
use xorshift_core::poly::Modulus;
use xorshift_core::recurrence::Triple;

/// The number of triples that go on from Crush to BigCrush.
const FINALISTS: usize = 10;

#[derive(clap::Args)]
pub struct Args {
    /// The generator: xorshift128plus or xorshift128star
    #[arg(hide_possible_values = true)]
    generator: Name,
    /// The number of seeds, each run forward and reversed. With 100, a triple passes SmallCrush if
    /// it has fewer than 10 failures, as a perfect generator does 92% of the time. With another
    /// number, the limit is the lowest that such a generator passes as often: 1 for one seed, 3 for
    /// ten
    #[arg(long, default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    seeds: u32,
    /// The last stage
    #[arg(long, value_enum, default_value_t = Battery::Big)]
    until: Battery,
    /// A candidate, in place of the 272. Give it once for each
    #[arg(long, value_name = "A,B,C", value_parser = parse_triple)]
    triple: Vec<[u32; 3]>,
    /// How words become TestU01's uniforms and 32-bit pieces
    #[arg(long, value_enum, default_value_t = feed::Choice::Paper)]
    bits: feed::Choice,
    #[command(flatten)]
    work: Work,
}

/// The results of one triple in one stage.
struct Score {
    triple: [u32; 3],
    weight: u32,
    forward: report::Verdicts,
    reversed: report::Verdicts,
}

impl Score {
    fn new(triple: [u32; 3], journals: &[&Journal]) -> Self {
        let [a, b, c] = triple;
        let (forward, reversed) = journals.split_at(journals.len() / 2);
        Self {
            triple,
            weight: Modulus::<2>::characteristic(Triple { bits: 64, a, b, c }).weight(),
            forward: report::verdicts(forward),
            reversed: report::verdicts(reversed),
        }
    }

    fn failures(&self) -> usize {
        self.forward.failures + self.reversed.failures
    }
}

pub fn run(args: &Args) -> Result<Table> {
    ensure!(
        matches!(args.generator, Name::Xorshift128Plus | Name::Xorshift128Star),
        "expected xorshift128plus or xorshift128star, got {}",
        name(args.generator)
    );
    let mut candidates = args.triple.clone();
    if candidates.is_empty() {
        candidates.extend(triples::search().iter().map(|(each, _)| [each.a, each.b, each.c]));
    }
    candidates.sort_unstable();
    candidates.dedup();

    let mut table = table(Battery::Small, &[], 0);
    for battery in [Battery::Small, Battery::Crush, Battery::Big] {
        let (stage, all) = (battery.title(), candidates.len());
        let scores = scores(args, battery, &candidates)?;
        if scores.len() < all {
            eprintln!(
                "{stage}: {} of {all} triples wait for other shards. Copy the result files of all \
                 shards into each directory, and run the commands again.",
                all - scores.len()
            );
            break;
        }
        let limit = limit(args.seeds);
        let kept = match battery {
            Battery::Small => scores.partition_point(|score| score.failures() < limit),
            _ => all.min(FINALISTS),
        };
        match battery {
            Battery::Small => eprintln!("{stage}: {kept} of {all} have under {limit} failures"),
            Battery::Crush => eprintln!("{stage}: the best {kept} of {all} are kept"),
            Battery::Big => {}
        }
        table = self::table(battery, &scores, kept);
        candidates = scores[..kept].iter().map(|score| score.triple).collect();
        if battery == args.until || candidates.is_empty() {
            break;
        }
    }
    Ok(table)
}

/// Does this shard's runs, and scores the triples whose runs are all finished, the best first.
/// Among those with as many failures, the best has the weight nearest to half the degree.
fn scores(args: &Args, battery: Battery, triples: &[[u32; 3]]) -> Result<Vec<Score>> {
    let plan = |[a, b, c]: &[u32; 3]| {
        let (generator, battery, seeds) = (name(args.generator), name(battery), args.seeds);
        let line = format!(
            "crush {generator} --triple {a},{b},{c} --battery {battery} --seeds {seeds} --bits {} --dir",
            name(args.bits)
        );
        Plan::new(line.split(' ').map(OsString::from).chain([args.work.dir.clone().into()]))
    };
    let plans: Vec<Plan> = triples.iter().map(plan).collect::<Result<_>>()?;
    args.work.finish(&plans)?;

    let mut scores = Vec::new();
    for (&triple, Plan { args, .. }) in triples.iter().zip(&plans) {
        let journals: Vec<Journal> =
            args.runs().into_iter().map(|run| args.journal(run)).collect::<Result<_>>()?;
        if journals.iter().all(|journal| args.is_finished(journal)) {
            scores.push(Score::new(triple, &Vec::from_iter(&journals)));
        }
    }
    scores.sort_by_key(|score| (score.failures(), score.weight.abs_diff(64), score.triple));
    Ok(scores)
}

/// The paper's columns, in which S and R are `forward` and `reversed`.
fn table(battery: Battery, scores: &[Score], kept: usize) -> Table {
    let mut table = Table::new(&[
        "triple",
        "battery",
        "forward",
        "reversed",
        "sum",
        "weight",
        "kept",
        "systematic",
        "ks_failures",
    ]);
    for (place, score @ Score { triple: [a, b, c], forward, reversed, .. }) in (0..).zip(scores) {
        let both = |forward: &[String], reversed: &[String]| {
            let reversed = reversed.iter().map(|label| format!("{label} (reversed)"));
            report::cell(&Vec::from_iter(forward.iter().cloned().chain(reversed)))
        };
        table.row(&[
            &format!("{a},{b},{c}"),
            &name(battery),
            &forward.failures,
            &reversed.failures,
            &score.failures(),
            &score.weight,
            &(place < kept),
            &both(&forward.systematic, &reversed.systematic),
            &both(&forward.not_uniform, &reversed.not_uniform),
        ]);
    }
    table
}

/// The number of failures in SmallCrush that puts a triple out.
///
/// A seed gives 15 p-values in each direction, and each fails with a chance of 0.002, so a perfect
/// generator's failures are nearly Poisson. Scaling the paper's limit of 10 in proportion would put
/// such a generator out 45% of the time on ten seeds. This keeps its chance of passing instead.
fn limit(seeds: u32) -> usize {
    // The chances of fewer than 1, 2, 3... failures.
    let chances = |seeds: u32| {
        let mean = 0.06 * f64::from(seeds);
        (1..).scan(((-mean).exp(), 0.0), move |(term, sum), count| {
            *sum += *term;
            *term *= mean / f64::from(count);
            Some(*sum)
        })
    };
    let papers = chances(100).nth(9).expect("the chances never end");
    1 + chances(seeds).take_while(|&chance| chance < papers).count()
}

#[test]
fn the_limit_is_the_papers_for_its_seeds_and_a_poisson_quantile_for_others() {
    assert_eq!([1, 2, 10, 100, 10_000].map(limit), [1, 2, 3, 10, 635]);
}
