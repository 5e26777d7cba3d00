//! The lab's results against the figures in Vigna's paper.

mod common;

use common::{csv, lab};

// The shifts a, b and c, and the weight, from the paper's three BigCrush tables.
#[rustfmt::skip]
const PLUS_128: [[u32; 4]; 10] = [
    [23, 17, 26, 61], [26, 19, 5, 53], [23, 18, 5, 65], [41, 11, 34, 61], [23, 31, 18, 57],
    [21, 23, 28, 47], [21, 16, 37, 39], [20, 21, 11, 51], [25, 8, 55, 51], [29, 13, 7, 57],
];
#[rustfmt::skip]
const PLUS_1024: [[u32; 4]; 20] = [
    [16, 23, 30, 59], [31, 11, 30, 363], [10, 11, 61, 155], [40, 11, 31, 77], [9, 14, 41, 167],
    [10, 9, 63, 69], [31, 33, 37, 79], [41, 7, 29, 265], [15, 16, 19, 255], [27, 13, 46, 275],
    [9, 5, 60, 227], [22, 7, 48, 223], [7, 16, 55, 65], [25, 8, 15, 281], [31, 10, 27, 233],
    [3, 26, 35, 89], [2, 11, 61, 81], [1, 13, 7, 113], [47, 1, 41, 99], [51, 1, 46, 111],
];
#[rustfmt::skip]
const STAR_128: [[u32; 4]; 10] = [
    [26, 9, 27, 29], [17, 47, 29, 27], [13, 25, 19, 51], [49, 5, 26, 63], [49, 2, 25, 43],
    [40, 7, 27, 47], [28, 5, 33, 39], [16, 21, 1, 65], [44, 7, 18, 53], [16, 19, 22, 45],
];

fn cells(line: &str) -> Vec<&str> {
    line.split(',').collect()
}

#[test]
#[ignore = "slow: .ci/run includes it"]
fn all_forty_weights_and_full_periods() {
    for (name, table) in [
        ("xorshift128plus", &PLUS_128[..]),
        ("xorshift1024plus", &PLUS_1024),
        ("xorshift128star", &STAR_128),
    ] {
        for [a, b, c, weight] in table {
            let lines = csv(&mut lab(&format!("poly {name} --triple {a},{b},{c}")));
            assert_eq!(cells(&lines[1])[2..4], [&weight.to_string(), "true"], "{a},{b},{c}");
        }
    }
}

#[test]
fn the_published_polynomials_and_jumps() {
    let poly = |args| csv(&mut lab(args)).remove(1);
    assert_eq!(
        poly("poly xorshift128plus"),
        "xorshift128plus,128,65,true,0x12844c5d42caf7db0024f06fae9e61daf,\
         0x121fd2155c472f968a5cd789635d2dff"
    );
    assert_eq!(
        poly("poly xorshift116plus --jump 2^64"),
        "xorshift116plus,116,43,true,0x15150c404c649407044de228111dd9,\
         0xd174a83e17de2302f8ea6bc32c797"
    );
    assert!(poly("poly xorshift1024plus").starts_with("xorshift1024plus,1024,363,true,"));
    assert!(poly("poly xsadd --jump 5").ends_with(",0x20"));
    assert!(poly("poly xorshift128plus --triple 2,4,6").contains(",false,"));
}

#[test]
#[ignore = "slow: .ci/run includes it"]
fn the_search_finds_272_triples() {
    let lines = csv(&mut lab("triples"));
    assert_eq!((&*lines[0], lines.len() - 1), ("a,b,c,weight", 272));
    for [a, b, c, weight] in PLUS_128.iter().chain(&STAR_128) {
        assert!(lines.contains(&format!("{a},{b},{c},{weight}")));
    }
}

#[test]
fn both_propositions_hold_and_the_six_bit_generator_is_a_counterexample() {
    let lines = csv(&mut lab("equidistribution --max-bits 12"));
    assert!(lines.len() > 10 && lines[1..].iter().all(|line| line.ends_with(",holds,holds")));
    assert!(lines.contains(&"2,3,1,2,1,2,1,2,holds,holds".into()), "{lines:?}");
}

fn assert_zeroland(args: &str, table: &[(&str, f64, f64)]) {
    let lines = csv(&mut lab(args));
    assert_eq!(lines[0], "algorithm,mean,sd");
    for &(name, mean, deviation) in table {
        let row = lines.iter().map(|line| cells(line)).find(|row| row[0] == name).unwrap();
        for (found, expected) in row[1..].iter().zip([mean, deviation]) {
            assert!((found.parse::<f64>().unwrap() - expected).abs() <= 0.0002, "{row:?}");
        }
    }
}

#[test]
fn the_zeroland_table() {
    let table = [
        ("xorshift128star", 0.4996, 0.0048),
        ("xorshift128plus", 0.4974, 0.0239),
        ("xsadd", 0.4957, 0.0302),
        ("xorshift1024star", 0.4935, 0.0296),
        ("xorshift1024plus", 0.4575, 0.1045),
    ];
    assert_zeroland("zeroland", &table);
    assert_zeroland("zeroland xorshift128plus --literal", &[("xorshift128plus", 0.4966, 0.0303)]);
}
