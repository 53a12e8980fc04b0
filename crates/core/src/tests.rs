//! The solver on one model, written out by hand. Models from text are tested from TypeScript, which compiles them.

use crate::admm::Admm;
use crate::memory::*;
use crate::routines::{Kind, Routines};
use crate::workspace::Workspace;
use crate::{Model, Solver, Target};
use roadhold_codegen::Op;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every call is passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const STEP_COUNT: usize = 6;

/// x' = x + u with |u| ≤ 1, at a cost of x², and with x ≥ 1 after the start. The one constant is k.
fn walk() -> Model {
    let apply = |op: Op, a: u8, b: u8, c: u8| [2 + op as u8, a, b, c].map(f64::from);
    let number = |value: f64| [1.0, value, 0.0, 0.0];
    let [zero, one, minus_one, two, far, k, x, square, slope, room, limit, u, next] =
        std::array::from_fn(|line| line as u8);
    let lines = [
        number(0.0),
        number(1.0),
        number(-1.0),
        number(2.0),
        number(-1e20),
        [0.0; 4],
        [0.0, 1.0, 0.0, 0.0],
        apply(Op::Mul, x, x, 0),
        apply(Op::Mul, two, x, 0),
        apply(Op::Sub, one, x, 0),
        apply(Op::Select, k, room, far),
        [0.0, 1.0, 1.0, 0.0],
        apply(Op::Add, x, u, 0),
    ];
    let program = |outputs: &[u8]| {
        let used = &lines[..outputs.iter().max().map_or(0, |&last| usize::from(last) + 1)];
        [
            &[used.len() as f64],
            used.as_flattened(),
            &[outputs.len() as f64],
            &outputs.iter().map(|&line| line.into()).collect::<Vec<_>>(),
        ]
        .concat()
    };
    let programs: [&[u8]; 9] = [
        &[minus_one, one, one],
        &[square, limit, next],
        &[one, one, slope, zero, minus_one, zero, two, zero, zero, zero],
        &[],
        &[square],
        &[square, limit],
        &[slope, minus_one, two],
        &[],
        &[square],
    ];
    Model::read(&[vec![1.0, 1.0, 1.0, 1.0, 1.0, 4.0, 4.0, 0.0], programs.map(program).concat()].concat()).unwrap()
}

fn memory_for(solver: &Solver, start: f64) -> Vec<f64> {
    let mut memory = vec![0.0; solver.memory_length(STEP_COUNT)];
    let header =
        [(STEPS, STEP_COUNT as f64), (MAX_ITERATIONS, 50.0), (TIME_LIMIT, 60.0), (CONSTANT_ROWS, 2.0), (START, start)];
    header.into_iter().for_each(|(at, value)| memory[at] = value);
    // k, in the second row of constants
    memory[START + 1 + 4] = 1.0;
    memory
}

#[test]
fn a_solve_allocates_nothing_on_any_target() {
    for target in Target::available() {
        let before = ALLOCATIONS.get();
        let mut solver = Solver::new(&walk(), target);
        let mut memory = memory_for(&solver, 0.0);
        let ready = ALLOCATIONS.get();
        assert!(ready > before, "the counter must see the solver being made");
        // The limit is idle, binds, and cannot be met.
        for (start, status, cost) in
            [(9.0, Status::Optimal, 271.0), (2.5, Status::Optimal, 12.5), (-1.0, Status::LimitBroken, 5.0)]
        {
            for is_warm in [0.0, 1.0] {
                (memory[START], memory[IS_WARM]) = (start, is_warm);
                solver.run(&mut memory).unwrap();
                assert_eq!(memory[STATUS], f64::from(status as u8));
                assert!(
                    (memory[COST] - cost).abs() < if start > 0.0 { 1e-5 } else { 0.1 },
                    "{target:?}: {}",
                    memory[COST]
                );
            }
        }
        assert_eq!(ALLOCATIONS.get(), ready);
    }
}

#[test]
fn osqp_finds_the_multipliers() {
    let (model, target) = (walk(), Target::available()[0]);
    let (routines, mut memory) = (Routines::new(&model, target), memory_for(&Solver::new(&model, target), 2.5));
    let space = &mut Workspace::new(&routines, &mut memory).unwrap();
    space.prepare();
    let cost = space.roll(&routines.coast);
    space.accept(cost);
    space.forward(&routines.linearise, Kind::Forward);
    Admm::default().find_duals(space).unwrap();
    // x goes 2.5, 1.5, 1, 1, 1, 1: the first control is at its lower bound, and from step 2 on the limit holds x up.
    let wanted = [[0.0, 3.0, 0.0], [0.0; 3], [2.0, 0.0, 0.0], [2.0, 0.0, 0.0], [2.0, 0.0, 0.0], [2.0, 0.0, 0.0]];
    for (row, wanted) in space.rows().iter().zip(wanted.as_flattened()) {
        assert!((row.dual - wanted).abs() < 0.05, "{} is not {wanted}", row.dual);
    }
}
