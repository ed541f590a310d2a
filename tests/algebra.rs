//! The laws that algorithms rely on and the facts that each weightset declares, on drawn weights;
//! and the arithmetic under them.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer as _;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use vcsn::limits::Limits;
use vcsn::number::{Integer, Modulus, Number};
use vcsn::random::Generator;
use vcsn::text::Style;
use vcsn::weight::{
    Lighter, Numbers, OrderedSum, Semiring, Stars, Structure, Value, Weight, Weightset,
};

const WEIGHTSETS: [&str; 27] = [
    "b",
    "z",
    "q",
    "f2",
    "fp(9223372036854775783)",
    "zmod(6)",
    "r",
    "c",
    "h",
    "opposite<h>",
    "zmin",
    "nmin",
    "zmax",
    "rmin",
    "log",
    "viterbi",
    "lat<z, q>",
    "lat<r, z>",
    "lat<b, zmin>",
    "lat<log, h>",
    "lat<viterbi, nmin>",
    "lat<q, lat<f2, b>>",
    "polynomialset<law(xy), z>",
    "polynomialset<law(xy), b>",
    "polynomialset<law(xy), r>",
    "polynomialset<law(x), zmin>",
    "seriesset<lal(xy), q>",
];

/// Each weightset takes those that it can read. Tenths make doubles round.
const TEXTS: [&str; 22] = [
    "0", "1", "-1", "2", "-3", "7", "1/2", "-5/4", "0.1", "0.2", "0.3", "0.7", "oo", "i", "1-2i",
    "1/2j+k", "x", "y", "<2>x+y", "<0.1>x", "<0.2>x", "<0.3>x",
];

fn samples(ws: &Weightset) -> Vec<Weight> {
    let mut weights = vec![ws.zero(), ws.one()];
    if ws.factors().is_empty() {
        let texts = TEXTS.iter().flat_map(|text| [(*text).to_owned(), format!("<{text}>\\e")]);
        weights.extend(texts.filter_map(|text| ws.read(&text, &Limits::default()).ok()));
    } else {
        let mut generator = Generator::new(0);
        let parts = Vec::from_iter(ws.factors().iter().map(samples));
        let mut tuple = |_| {
            Vec::from_iter(parts.iter().map(|part| part[generator.below(part.len())].clone()))
                .wrap()
        };
        weights.extend((0..16).map(&mut tuple));
        for (index, factor) in ws.factors().iter().enumerate() {
            for sign in [Some(factor.one()), factor.minus_one()].into_iter().flatten() {
                let mut unit = Vec::<Weight>::of(&ws.zero()).clone();
                unit[index] = sign;
                weights.push(unit.wrap());
            }
        }
    }
    weights.sort();
    weights.dedup();
    weights
}

/// The numbers in the text of a weight, and what stands between them.
fn tokens(ws: &Weightset, weight: &Weight) -> Vec<String> {
    if let Number::Complex(value) = ws.to_number(weight) {
        return vec![value.re.to_string(), value.im.to_string()];
    }
    if !ws.factors().is_empty() {
        let parts = ws.factors().iter().enumerate();
        return parts.flat_map(|(index, part)| tokens(part, weight.component(index))).collect();
    }
    ws.print(weight, Style::Text).split(['<', '>']).map(str::to_owned).collect()
}

/// Whether two weights are equal, but for rounding where the weightset says that it rounds.
fn agree(ws: &Weightset, a: &Weight, b: &Weight) -> bool {
    let are_near = |(a, b): (&String, &String)| match (a.parse::<f64>(), b.parse::<f64>()) {
        (Ok(a), Ok(b)) => (a - b).abs() <= 1e-12 * a.abs().max(1.0),
        _ => a == b,
    };
    a == b || (ws.facts().rounds() && tokens(ws, a).iter().zip(&tokens(ws, b)).all(are_near))
}

/// Calls `check` on each weightset with its samples.
fn for_each_weightset(check: impl Fn(&Weightset, &[Weight])) {
    for name in WEIGHTSETS {
        // The name of the weightset shows with the first failure.
        eprintln!("{name}");
        let ws = Weightset::from_name(name).unwrap();
        check(&ws, &samples(&ws));
    }
}

fn pairs(weights: &[Weight]) -> impl Iterator<Item = [&Weight; 2]> {
    weights.iter().flat_map(move |a| weights.iter().map(move |b| [a, b]))
}

fn triples(weights: &[Weight]) -> impl Iterator<Item = [&Weight; 3]> {
    pairs(weights).flat_map(move |[a, b]| weights.iter().map(move |c| [a, b, c]))
}

#[test]
fn weightsets_are_semirings() {
    for_each_weightset(|ws, weights| {
        // Rounding may leave a tiny term where another order leaves none.
        let terms_may_vanish = ws.facts().is_formal && ws.facts().rounds();
        for [a, b, c] in triples(weights).filter(|_| !terms_may_vanish) {
            assert!(agree(ws, &ws.add(&ws.add(a, b), c), &ws.add(a, &ws.add(b, c))));
            assert!(agree(ws, &ws.mul(&ws.mul(a, b), c), &ws.mul(a, &ws.mul(b, c))));
            assert!(agree(ws, &ws.mul(a, &ws.add(b, c)), &ws.add(&ws.mul(a, b), &ws.mul(a, c))));
            assert!(agree(ws, &ws.mul(&ws.add(a, b), c), &ws.add(&ws.mul(a, c), &ws.mul(b, c))));
        }
        for [a, b] in pairs(weights) {
            let product = ws.mul(a, b);
            assert_eq!(ws.transposed().mul(&ws.mirror(b), &ws.mirror(a)), ws.mirror(&product));
            assert_eq!(
                ws.read(&ws.print(&product, Style::Text), &Limits::default()).as_ref(),
                Ok(&product)
            );
            if !ws.is_compound() {
                assert_eq!(ws.convert(&ws.to_number(&product)).as_ref(), Ok(&product));
            }
        }
        for a in weights {
            assert_eq!(
                [&ws.add(a, &ws.zero()), &ws.mul(a, &ws.one()), &ws.mul(&ws.one(), a)],
                [a; 3]
            );
            assert!(ws.is_zero(&ws.mul(a, &ws.zero())));
            if let Some(star) = ws.star(a).filter(|_| !ws.facts().is_formal) {
                assert!(agree(ws, &ws.add(&ws.one(), &ws.mul(a, &star)), &star));
            }
        }
    });
}

/// A fact that is denied must have a counterexample too, or an algorithm refuses for nothing.
/// Only expressions may promise less than they seem to do, since they are compared as they are written.
fn is_declared_rightly(ws: &Weightset, is_declared: bool, is_observed: bool) -> bool {
    is_declared == is_observed || (is_observed && !ws.facts().is_canonical)
}

#[test]
fn the_facts_of_sums_are_true() {
    for_each_weightset(|ws, weights| {
        let facts = ws.facts();
        let associates =
            triples(weights).all(|[a, b, c]| ws.add(&ws.add(a, b), c) == ws.add(a, &ws.add(b, c)));
        assert_eq!(facts.sums_round, !associates);
        let cancels = triples(weights).all(|[a, b, c]| a == b || ws.add(a, c) != ws.add(b, c));
        // A rounded sum absorbs a tiny term, and no sample is one.
        assert!(is_declared_rightly(ws, facts.sums_cancel, cancels && associates));
        assert_eq!(facts.sums_are_idempotent, weights.iter().all(|a| ws.add(a, a) == *a));
        assert_eq!(facts.sums_commute, pairs(weights).all(|[a, b]| ws.add(a, b) == ws.add(b, a)));
        let has_no_opposite = |[a, b]: [&Weight; 2]| ws.is_zero(a) || !ws.is_zero(&ws.add(a, b));
        assert_eq!(facts.is_zero_sum_free, pairs(weights).all(has_no_opposite));
    });
}

#[test]
fn the_facts_of_products_are_true() {
    for_each_weightset(|ws, weights| {
        let facts = ws.facts();
        let nonzero = Vec::from_iter(weights.iter().filter(|a| !ws.is_zero(a)).cloned());
        let associates =
            triples(weights).all(|[a, b, c]| ws.mul(&ws.mul(a, b), c) == ws.mul(a, &ws.mul(b, c)));
        assert_eq!(facts.products_round, !associates);
        for [a, b] in pairs(&nonzero) {
            let commute = ws.mul(a, b) == ws.mul(b, a);
            assert!(commute || !(facts.products_commute || ws.is_central(a)));
            assert!(!ws.is_zero(&ws.mul(a, b)) || ws.is_zero_divisor(a));
        }

        let commutes = pairs(weights).all(|[a, b]| ws.mul(a, b) == ws.mul(b, a));
        // An open alphabet may gain letters, so formal weights never promise to commute.
        assert_eq!(facts.products_commute, commutes && !facts.is_formal);
        let has_zero_divisors = pairs(&nonzero).any(|[a, b]| ws.is_zero(&ws.mul(a, b)));
        assert!(is_declared_rightly(ws, !facts.has_zero_divisors, !has_zero_divisors));
        let sum_divides = |[a, b]: [&Weight; 2]| {
            let sum = ws.add(a, b);
            ws.is_zero(&sum)
                || ws
                    .left_divide(&sum, a)
                    .is_some_and(|quotient| agree(ws, &ws.mul(&sum, &quotient), a))
        };
        assert!(!facts.is_weakly_divisible || pairs(weights).all(sum_divides));
        assert!(facts.is_weakly_divisible || ws.is_compound() || !pairs(weights).all(sum_divides));
    });
}

#[test]
fn the_declared_order_is_the_one_computed() {
    for_each_weightset(|ws, weights| {
        let Some(order) = ws.facts().order else {
            return assert!(pairs(weights).all(|[a, b]| ws.compare(a, b).is_eq()));
        };
        let number = |weight| ws.to_number(weight).float().unwrap();
        for [a, b, c] in triples(weights) {
            let by_numbers = number(a).total_cmp(&number(b));
            let expected =
                if order.lighter == Lighter::Lesser { by_numbers } else { by_numbers.reverse() };
            assert_eq!(ws.compare(a, b), expected);
            if ws.is_nonnegative(c) && expected.is_le() {
                assert!(ws.compare(&ws.mul(a, c), &ws.mul(b, c)).is_le());
            }
        }
        let positive = Vec::from_iter(
            weights.iter().filter(|a| ws.is_nonnegative(a) && !ws.is_zero(a)).cloned(),
        );
        for [a, b] in pairs(&positive).filter(|[a, b]| ws.compare(a, b).is_le()) {
            let sum = ws.add(a, b);
            match order.sum {
                OrderedSum::IsLighterTerm => assert_eq!(sum, *a),
                OrderedSum::IsHeavier => assert_eq!(ws.compare(&sum, b), Ordering::Greater),
                OrderedSum::IsLighter => assert_eq!(ws.compare(&sum, a), Ordering::Less),
            }
        }
    });
}

#[test]
fn stars_and_structures_are_as_declared() {
    for_each_weightset(|ws, weights| {
        let facts = ws.facts();
        let with_star = weights.iter().filter(|a| ws.star(a).is_some()).count();
        match facts.stars {
            Stars::OfAll => assert_eq!(with_star, weights.len()),
            Stars::OfZeroAlone => assert_eq!(with_star, 1),
            Stars::OfSome => assert!(with_star < weights.len()),
        }
        if facts.structure == Structure::Semiring {
            return;
        }
        assert!(ws.is_zero(&ws.add(&ws.minus_one().unwrap(), &ws.one())));
        let has_inverse = |a: &Weight| ws.is_zero(a) || ws.left_divide(a, &ws.one()).is_some();
        assert_eq!(weights.iter().all(has_inverse), facts.structure != Structure::Integers);
        assert_eq!(facts.rounds(), facts.structure == Structure::Floating);
    });
}

#[test]
fn numbers_are_as_declared() {
    for_each_weightset(|ws, weights| {
        let facts = ws.facts();
        let nonzero = Vec::from_iter(weights.iter().filter(|a| !ws.is_zero(a)).cloned());
        for weight in &nonzero {
            assert!(match (facts.numbers, ws.to_number(weight)) {
                (Numbers::Integers | Numbers::Residues, Number::Exact(value)) => value.is_integer(),
                (Numbers::Booleans, Number::Boolean(_))
                | (Numbers::Fractions, Number::Exact(_))
                | (Numbers::Doubles, Number::Float(_))
                | (Numbers::ComplexDoubles, Number::Complex(_))
                | (Numbers::Quaternions, Number::Quaternion(_))
                | (Numbers::Compound, Number::Compound) => true,
                _ => false,
            });
        }
        if facts.order.is_none() {
            return;
        }
        for (bound, outward) in facts.bounds.into_iter().zip([-1, 1]) {
            let holds = |value: i64| ws.convert(&value.into()).is_ok();
            assert!(
                bound
                    .map_or(holds(1000 * outward), |bound| holds(bound) && !holds(bound + outward))
            );
        }
        let number = |weight: &Weight| ws.to_number(weight).float().unwrap();
        let adds = pairs(&nonzero).all(|[a, b]| number(&ws.mul(a, b)) == number(a) + number(b));
        assert_eq!(facts.is_logarithmic, adds);
    });
}

#[test]
fn exact_sums_do_not_depend_on_the_order_of_their_terms() {
    for_each_weightset(|ws, weights| {
        let exact = ws.with_exact_sums();
        let terms =
            Vec::from_iter(weights.iter().map(|weight| ws.to_exact(&exact, weight).unwrap()));
        for (weight, term) in weights.iter().zip(&terms) {
            assert_eq!(ws.rounded_from(&exact, term).as_ref(), Ok(weight));
        }
        for [a, b, c] in triples(&terms) {
            assert_eq!(exact.add(&exact.add(a, b), c), exact.add(&exact.add(c, b), a));
        }
    });
}

#[test]
fn a_probability_never_underflows_and_reads_back() {
    let ws = Weightset::from_name("viterbi").unwrap();
    let read = |text: &str| ws.read(text, &Limits::default()).unwrap();
    let mut power = ws.one();
    for exponent in 1..2000 {
        let next = ws.mul(&power, &read("0.3"));
        assert_eq!(ws.compare(&power, &next), Ordering::Less);
        assert!(agree(&ws, &ws.left_divide(&power, &next).unwrap(), &read("0.3")));
        assert_eq!(ws.left_divide(&next, &power), None);
        power = next;
        assert_eq!(read(&ws.print(&power, Style::Text)), power);
        assert!((ws.to_number(&power).ln_abs() - f64::from(exponent) * 0.3f64.ln()).abs() < 1e-9);
    }
    for text in ["1e-2000", "2.5e-310", "9.99e-400"] {
        assert_eq!(ws.print(&read(text), Style::Text), text);
    }
}

fn big_integer() -> impl Strategy<Value = BigInt> {
    let byte = prop_oneof![any::<u8>(), Just(0), Just(255), Just(128)];
    prop::collection::vec(byte, 0..90).prop_map(|bytes| BigInt::from_signed_bytes_le(&bytes))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn integers_agree_with_num_bigint(a in big_integer(), b in big_integer(), c in big_integer()) {
        let x = Integer::from(&a * &c);
        let y = Integer::from(&b * &c);
        let gcd = Integer::from((&a * &c).gcd(&(&b * &c)));
        prop_assert_eq!(&x.gcd(&y), &gcd);
        let (common, u, v) = x.bezout(&y);
        prop_assert_eq!((&common, &(&(&u * &x) + &(&v * &y))), (&gcd, &gcd));
        let mut sum = Integer::from(a.clone());
        sum.add_product(&b.clone().into(), &c.clone().into());
        prop_assert_eq!(sum, Integer::from(&a + &b * &c));
        for prime in [2u64, 268_435_399, 9_223_372_036_854_775_783] {
            prop_assert_eq!(BigInt::from(Modulus::new(prime).of_integer(&a.clone().into())), a.mod_floor(&prime.into()));
        }
    }

    #[test]
    fn primality_agrees_with_trial_division(n in 2u64..1_000_000) {
        prop_assert_eq!(Modulus::new(n).is_prime(), (2..=n.isqrt()).all(|d| n % d != 0));
    }
}
