//! The solvers against each other, and what they promise about limits and failures.

mod support;

use proptest::prelude::*;
use roadhold_core::model::path::Station;
use roadhold_core::{Budget, Method, Solver, Status};
use std::time::Duration;
use support::*;

const BEND: [f64; 4] = [1.5, 0.1, 0.008, -5e-5];

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn both_methods_reach_one_optimum(cubic in cubics(), speed in 0.0..30.0) {
        let model = classic::<true>(cubic);
        let problem = classic_problem(&model, cubic, speed);
        let [riccati, osqp] = [Method::Riccati, Method::Osqp].map(|method| Solver::new(method, STEPS).solve(&problem, BUDGET));
        prop_assert_eq!([riccati.status, osqp.status], [Status::Optimal; 2]);
        prop_assert!((-1e-5..1e-3).contains(&(osqp.cost / riccati.cost - 1.0)), "{riccati:?} {osqp:?}");
    }

    #[test]
    fn the_portable_code_matches_this_processors(cubic in cubics(), speed in 0.0..30.0) {
        let model = classic::<false>(cubic);
        let problem = classic_problem(&model, cubic, speed);
        let best = Solver::new(Method::Riccati, STEPS).solve(&problem, BUDGET);
        let portable = Solver::new(Method::Riccati, STEPS).solve_portably(&problem, BUDGET);
        prop_assert!((portable.cost / best.cost - 1.0).abs() < 1e-9);
    }

    #[test]
    fn cost_terms_add_up_to_the_cost(speed in 8.0..25.0, offset in -1.0..1.0) {
        let model = path(arc(0.01, speed));
        let problem = path_problem(&model, 0.01, speed, offset);
        let mut solver = Solver::new(Method::Auto, STEPS);
        let cost = solver.solve(&problem, BUDGET).cost;
        let (residuals, changes) = solver.plan().cost_terms(&problem);
        prop_assert!(((residuals.sum() + changes.sum()) / cost - 1.0).abs() < 1e-12);
    }

    #[test]
    fn auto_steers_round_a_narrowing_that_riccati_ignores(speed in 10.0..25.0, squeeze in 0.3..0.5f64) {
        let narrow = |(k, station): (usize, Station)| Station { left: if k > 6 { -squeeze } else { 2.0 }, ..station };
        let model = path(arc(0.005, speed).enumerate().map(narrow));
        let problem = path_problem(&model, 0.005, speed, 0.0);
        prop_assert_eq!(Solver::new(Method::Riccati, STEPS).solve(&problem, BUDGET).status, Status::LimitBroken);

        let mut solver = Solver::new(Method::Auto, STEPS);
        prop_assert_eq!(solver.solve(&problem, BUDGET).status, Status::Optimal);
        prop_assert!(solver.plan().nodes[7..].iter().all(|node| node.residuals[0] <= -squeeze));
    }
}

#[test]
fn a_reset_solver_repeats_a_new_one_exactly() {
    for method in [Method::Riccati, Method::Osqp] {
        let (model, other) = (classic::<true>(BEND), classic::<true>(BEND.map(|c| -2.0 * c)));
        let mut solver = Solver::new(method, STEPS);
        solver.solve(&classic_problem(&other, BEND, 30.0), BUDGET);
        solver.reset();
        let problem = classic_problem(&model, BEND, 15.0);
        assert_eq!(solver.solve(&problem, BUDGET), Solver::new(method, STEPS).solve(&problem, BUDGET));
    }
}

#[test]
fn a_failed_solve_leaves_no_trace() {
    for method in [Method::Riccati, Method::Osqp, Method::Auto] {
        let model = classic::<true>(BEND);
        let mut solver = Solver::new(method, STEPS);
        assert_eq!(solver.solve(&classic_problem(&model, BEND, 1e200), BUDGET).status, Status::Failed);
        assert!(solver.plan().nodes.iter().all(|node| node.control.norm() == 0.0));
        let problem = classic_problem(&model, BEND, 15.0);
        assert_eq!(solver.solve(&problem, BUDGET), Solver::new(method, STEPS).solve(&problem, BUDGET));
    }
}

#[test]
fn a_spent_budget_returns_the_best_plan_so_far() {
    let model = classic::<true>(BEND);
    let problem = classic_problem(&model, BEND, 25.0);
    for method in [Method::Riccati, Method::Osqp] {
        let solve = |iterations, time| Solver::new(method, STEPS).solve(&problem, Budget { iterations, time });
        let (none, one, timed, all) =
            (solve(0, None), solve(1, None), solve(100, Some(Duration::ZERO)), solve(100, None));
        assert_eq!([one.status, timed.status], [Status::IterationLimit, Status::TimeLimit]);
        assert_eq!((timed.cost, timed.iterations), (one.cost, 1));
        assert!(all.cost < one.cost && one.cost < none.cost);
    }
}
