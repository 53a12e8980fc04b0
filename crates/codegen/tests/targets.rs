//! Every target that runs here gives what plain arithmetic gives.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use roadhold_codegen::{BANKS, Expr, Op, Place, Routine, Steps, Target, with_graph};

const INPUTS: usize = 12;
/// Far enough apart for every form of offset.
const SPACINGS: [usize; INPUTS] = [0, 1, 15, 16, 17, 127, 128, 129, 600, 4095, 4096, 9000];
const BANK_LENGTH: usize = 10_000;

fn run(target: Target, inputs: &[f64], build: impl Fn(&[Expr]) -> Vec<Expr>) -> Vec<f64> {
    let place_of = |i: usize| Place { bank: i % (BANKS - 1), index: SPACINGS[i] };
    let (routine, count) = with_graph(|| {
        let symbols: Vec<_> = (0..inputs.len()).map(|i| Expr::input(place_of(i).bank, place_of(i).index)).collect();
        let outputs = build(&symbols).into_iter().enumerate();
        let stores: Vec<_> = outputs.map(|(i, value)| (Place { bank: BANKS - 1, index: 21 * i }, value)).collect();
        (Routine::new(&stores, Steps::default(), target), stores.len())
    });
    assert_eq!(routine.is_interpreted(), target == Target::Interpreter);
    let mut memory = vec![f64::NAN; BANKS * BANK_LENGTH];
    for (i, &input) in inputs.iter().enumerate() {
        memory[place_of(i).bank * BANK_LENGTH + place_of(i).index] = input;
    }
    // SAFETY: no index above is as large as a bank.
    unsafe { routine.run(&mut memory, std::array::from_fn(|bank| bank * BANK_LENGTH), 0, 1) };
    (0..count).map(|i| memory[(BANKS - 1) * BANK_LENGTH + 21 * i]).collect()
}

fn is_close(found: f64, wanted: f64, tolerance: f64) -> bool {
    found == wanted
        || (found.is_nan() && wanted.is_nan())
        || (found - wanted).abs() <= tolerance * wanted.abs().max(1.0)
}

#[test]
fn each_operation_is_right_with_every_sign() {
    let values = [1e-9, 0.3, 0.999, 1.0, 1.001, 1.5, 2.5, 3.2, 4.8, 17.0, 600.0].into_iter().flat_map(|x| [x, -x]);
    let values: Vec<f64> = values.chain([f64::NAN]).collect();
    let signed = |signs: usize, i: usize| signs >> i & 1 == 1;
    let cases: Vec<_> = Op::ALL.into_iter().flat_map(|op| (0..16).map(move |signs| (op, signs))).collect();
    for target in Target::available() {
        for (i, &a) in values.iter().enumerate() {
            for b in [values[(7 * i + 3) % values.len()], values[(i + 1) % values.len()], a] {
                let found = run(target, &[a, b, 0.7], |symbols| {
                    let negate = |value: Expr, negates: bool| if negates { -value } else { value };
                    let operands = |signs| [0, 1, 2].map(|i| negate(symbols[i], signed(signs, i)));
                    cases
                        .iter()
                        .map(|&(op, signs)| negate(Expr::apply(op, &operands(signs)), signed(signs, 3)))
                        .collect()
                });
                for (&(op, signs), found) in cases.iter().zip(found) {
                    let sign = |i| if signed(signs, i) { -1.0 } else { 1.0 };
                    let wanted = sign(3) * op.evaluate([sign(0) * a, sign(1) * b, sign(2) * 0.7]);
                    assert!(
                        is_close(found, wanted, 5e-12),
                        "{target:?} {op:?} {signs} of {a}, {b}: {found}, not {wanted}"
                    );
                }
            }
        }
    }
}

#[test]
fn zero_is_no_special_case() {
    for target in Target::available() {
        let found = run(target, &[0.0, 0.0, -2.0], |s| {
            vec![
                Expr::apply(Op::Atan2, s),
                Expr::apply(Op::Atan, s),
                s[0].select(s[1], s[2]),
                Expr::apply(Op::Atan2, &s[1..]),
            ]
        });
        assert_eq!(found, [0.0, 0.0, -2.0, std::f64::consts::PI], "{target:?}");
    }
}

#[test]
fn steps_move_each_bank_until_one_stops_them() {
    for (target, op) in Target::available().into_iter().flat_map(|target| [(target, Op::Abs), (target, Op::Tanh)]) {
        for bank in 2..BANKS {
            let (sum, excess) = (Place { bank: 1, index: 1 }, Place { bank, index: 5000 });
            let routine = with_graph(|| {
                let total = Expr::input(1, 0) + Expr::apply(op, &[Expr::input(bank, 0)]) * Expr::input(0, 0);
                Routine::new(
                    &[(sum, total), (excess, total - 6.0)],
                    Steps { strides: [1, 1, -2, -2, -2, -2], stop: Some(excess) },
                    target,
                )
            });
            assert_eq!(routine.reaches()[bank], 5001);
            let run = |count: usize| {
                let mut memory = vec![0.0; 6000];
                memory[12..=20].copy_from_slice(&[50.0, 9.0, 50.0, 9.0, 50.0, 9.0, 50.0, 9.0, 50.0]);
                memory[30..33].copy_from_slice(&[1.0, 2.0, 100.0].map(|row| row / op.evaluate([50.0; 3])));
                // SAFETY: five steps reach neither below 12 nor past 5,020.
                let done = unsafe { routine.run(&mut memory, [30, 0, 20, 20, 20, 20], 31, count) };
                (done, memory[1..6].iter().map(|total| total.round() as u8).collect::<Vec<_>>())
            };
            assert_eq!(
                [0, 2, 5].map(run),
                [(0, vec![0; 5]), (2, vec![1, 3, 0, 0, 0]), (3, vec![1, 3, 5, 7, 0])],
                "{target:?}"
            );
        }
    }
}

#[test]
fn a_routine_for_small_angles_is_right_or_stops() {
    let place = |index| Place { bank: 1, index };
    for target in Target::available().into_iter().filter(|&target| target != Target::Interpreter) {
        let routine_of = |op| {
            let value = || Expr::apply(op, &[Expr::input(1, 0), Expr::input(1, 1)]);
            with_graph(|| Routine::for_small_angles(&[(place(2), value())], Steps::default(), place(3), target))
        };
        assert!(routine_of(Op::Mul).is_none());
        for (op, range) in [(Op::Sin, 1.57), (Op::Cos, 1.57), (Op::Tan, 1.57), (Op::Atan, 1.0), (Op::Atan2, 2.0)] {
            let routine = routine_of(op).unwrap();
            for (a, b) in (-30..30).flat_map(|tenths| [2.0, -2.0].map(|b| (0.1 * f64::from(tenths) + 0.01, b))) {
                let mut memory = [a, b, 0.0, 0.0];
                // SAFETY: it reaches these four.
                let done = unsafe { routine.run(&mut memory, [0; BANKS], 0, 1) };
                assert_eq!(done == 1, a.abs() <= range && (op != Op::Atan2 || b > 0.0), "{op:?} of {a}, {b}");
                assert!(done == 0 || is_close(memory[2], op.evaluate([a, b, 0.0]), 5e-12), "{op:?} of {a}, {b}");
            }
        }
    }
}

/// Smooth and bounded, so that rounding cannot grow. Only a few call the library, which empties the registers.
fn combine<T: Copy>(choice: usize, [a, b, c]: [T; 3], apply: impl Fn(Op, &[T]) -> T, half: T) -> T {
    let halved = |value| apply(Op::Mul, &[value, half]);
    let (product, neg) = (apply(Op::Mul, &[a, b]), |value| apply(Op::Neg, &[value]));
    match choice {
        0 => apply(Op::Tanh, &[a]),
        1..=3 => apply(Op::Sin, &[apply(Op::Add, &[a, c])]),
        4..=20 => halved(apply(Op::Add, &[product, c])),
        21..=35 => halved(apply(Op::Sub, &[c, product])),
        36..=50 => halved(apply(Op::Sub, &[neg(product), c])),
        51..=60 => halved(apply(Op::Sub, &[product, a])),
        61..=70 => apply(Op::Max, &[a, neg(b)]),
        71..=80 => apply(Op::Min, &[apply(Op::Abs, &[a]), b]),
        81..=90 => apply(Op::Div, &[a, apply(Op::Add, &[apply(Op::Abs, &[b]), apply(Op::Sqrt, &[half])])]),
        _ => apply(Op::Select, &[c, apply(Op::Mul, &[c, a]), apply(Op::Mul, &[c, b])]),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn long_programs_that_spill_agree(
        inputs in prop::collection::vec(-1.0..1.0, INPUTS),
        steps in prop::collection::vec((0..100usize, any::<[u16; 3]>()), 1..400),
        makes_calls: bool,
    ) {
        fn unfold<T: Copy>(steps: &[(usize, [u16; 3])], inputs: &[T], apply: impl Fn(Op, &[T]) -> T, half: T) -> Vec<T> {
            let mut values = inputs.to_vec();
            for &(choice, picks) in steps {
                values.push(combine(choice, picks.map(|pick| values[usize::from(pick) % values.len()]), &apply, half));
            }
            values.into_iter().rev().step_by(3).collect()
        }
        let steps: Vec<_> = steps.into_iter().map(|(choice, picks)| (choice.max(usize::from(!makes_calls)), picks)).collect();
        let plainly = |op: Op, operands: &[f64]| op.evaluate(std::array::from_fn(|i| operands[i % operands.len()]));
        let wanted = unfold(&steps, &inputs, plainly, 0.5);
        for target in Target::available() {
            let found = run(target, &inputs, |symbols| unfold(&steps, symbols, Expr::apply, Expr::number(0.5)));
            for (&found, &wanted) in found.iter().zip(&wanted) {
                prop_assert!(is_close(found, wanted, 1e-9), "{:?}: {}, not {}", target, found, wanted);
            }
        }
    }
}
