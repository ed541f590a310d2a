//! The laws that algorithms rely on, for every weightset, and the arithmetic under them.

use num_bigint::BigInt;
use num_integer::Integer as _;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use vcsn::limits::Limits;
use vcsn::number::{Integer, Modulus};
use vcsn::text::Style;
use vcsn::weight::{Semiring, Weightset};

const WEIGHTSETS: [&str; 13] = [
    "b",
    "z",
    "q",
    "f2",
    "fp(9223372036854775783)",
    "r",
    "c",
    "h",
    "opposite<h>",
    "zmin",
    "nmin",
    "zmax",
    "rmin",
];
/// Each weightset takes those that it can read. As doubles, they add and multiply exactly.
const TEXTS: [&str; 11] = ["0", "1", "2", "-3", "1/2", "-5/4", "oo", "i", "1-2i", "1/2j+k", "7"];

fn check_laws(ws: &Weightset, picks: [usize; 3]) {
    let weights: Vec<_> =
        TEXTS.iter().filter_map(|text| ws.read(text, &Limits::default()).ok()).collect();
    let [a, b, c] = picks.map(|pick| &weights[pick % weights.len()]);
    assert_eq!(ws.add(a, b), ws.add(b, a));
    assert_eq!(ws.add(&ws.add(a, b), c), ws.add(a, &ws.add(b, c)));
    assert_eq!(ws.mul(&ws.mul(a, b), c), ws.mul(a, &ws.mul(b, c)));
    assert_eq!(ws.mul(a, &ws.add(b, c)), ws.add(&ws.mul(a, b), &ws.mul(a, c)));
    assert_eq!(ws.mul(&ws.add(a, b), c), ws.add(&ws.mul(a, c), &ws.mul(b, c)));
    assert_eq!(
        (&ws.add(a, &ws.zero()), &ws.mul(a, &ws.one()), ws.mul(a, &ws.zero())),
        (a, a, ws.zero())
    );
    assert_eq!(ws.transposed().mul(a, b), ws.mul(b, a));
    assert!(!ws.is_commutative() || ws.mul(a, b) == ws.mul(b, a));
    let product = ws.mul(a, b);
    assert_eq!(
        ws.read(&ws.print(&product, Style::Text), &Limits::default()).as_ref(),
        Ok(&product)
    );
    assert_eq!(ws.convert(&ws.to_number(&product)).as_ref(), Ok(&product));
    if let Some(star) = ws.star(a) {
        assert_eq!(ws.add(&ws.one(), &ws.mul(a, &star)), star);
    }
}

fn big_integer() -> impl Strategy<Value = BigInt> {
    let byte = prop_oneof![any::<u8>(), Just(0), Just(255), Just(128)];
    prop::collection::vec(byte, 0..90).prop_map(|bytes| BigInt::from_signed_bytes_le(&bytes))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn weightsets_are_semirings(picks in any::<[usize; 3]>()) {
        for name in WEIGHTSETS {
            check_laws(&Weightset::from_name(name).unwrap(), picks);
        }
    }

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
