//! A Riccati solve allocates nothing.

mod support;

use roadhold_core::{Method, Solver, Status};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use support::*;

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

#[test]
fn a_riccati_solve_allocates_nothing() {
    let cubic = [1.5, 0.1, 0.008, -5e-5];
    let (polynomial, mut bend) = (classic::<true>(cubic), path(arc(0.02, 15.0)));
    let at_start = ALLOCATIONS.get();
    let (mut classic_solver, mut path_solver) = (Solver::new(Method::Riccati, STEPS), Solver::new(Method::Auto, STEPS));
    let after_setup = ALLOCATIONS.get();
    assert!(after_setup > at_start, "the counter must see the solvers being made");

    // The first round is cold, and the others warm.
    for speed in [15.0, 16.0, 17.0] {
        assert_eq!(classic_solver.solve(&classic_problem(&polynomial, cubic, speed), BUDGET).status, Status::Optimal);
        bend.update(0.1, CAR, arc(0.02, speed));
        assert_eq!(path_solver.solve(&path_problem(&bend, 0.02, speed, 0.3), BUDGET).status, Status::Optimal);
    }
    assert_eq!(ALLOCATIONS.get(), after_setup);
}
