//! One OSQP workspace, set up once and then given new values in the same pattern.
//!
//! OSQP's iterations converge fast when each active row is stiff and each inactive one slack, but it adapts only one
//! step size for all rows. So it runs in short rounds here, and between them each row is scaled by whether it binds.

use super::subproblem::Subproblem;
use osqp::{CscMatrix, Settings, Status};
use std::borrow::Cow;

const ITERATIONS_A_ROUND: u32 = 6;
const MOST_ROUNDS: u32 = 12;
/// A row's scale changes by the first factor in the first rounds, and then by the second: bold changes can cycle.
const BOLD_ROUNDS: u32 = 4;
const BOLD_FACTOR: f64 = 10.0;
const GENTLE_FACTOR: f64 = 2.0;
/// Slack rows have scales from the least up to 1, and stiff ones from 1 to the most.
const LEAST_SCALE: f64 = 0.01;
const MOST_SCALE: f64 = 3000.0;
const FIRST_SLACK_SCALE: f64 = 0.03;
/// A smaller multiplier is rounding noise.
const LEAST_MULTIPLIER: f64 = 1e-12;

pub struct Workspace {
    osqp: osqp::Problem,
    pub solution: Vec<f64>,
    /// Of the rows before scaling.
    multipliers: Vec<f64>,
    scales: Vec<f64>,
    scaled: Scaled,
}

/// The constraints as OSQP gets them.
#[derive(Default)]
struct Scaled {
    entries: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    multipliers: Vec<f64>,
}

pub struct Answer {
    pub objective: f64,
    pub is_converged: bool,
}

fn refill(target: &mut Vec<f64>, values: impl Iterator<Item = f64>) {
    target.clear();
    target.extend(values);
}

impl Workspace {
    pub fn new<'a>(qp: &'a Subproblem) -> Option<Self> {
        let settings = Settings::default()
            .verbose(false)
            .scaling(None)
            .polish(false)
            // This also makes solves repeat: OSQP would adapt by the wall clock.
            .adaptive_rho(false)
            .rho(1.0)
            .sigma(1e-7)
            .alpha(1.0)
            .eps_abs(1e-5)
            .eps_rel(1e-4)
            // The program is always feasible and bounded, and so few iterations can look otherwise.
            .eps_prim_inf(1e-15)
            .eps_dual_inf(1e-15)
            .max_iter(ITERATIONS_A_ROUND)
            .check_termination(Some(ITERATIONS_A_ROUND / 2));
        // Only the patterns matter yet. Zeros always factorise, where real values could fail and print to stdout.
        let pattern = |matrix: CscMatrix<'a>| CscMatrix { data: vec![0.0; matrix.data.len()].into(), ..matrix };
        let (hessian, constraints) = (pattern(qp.hessian.as_csc()), pattern(qp.constraints.as_csc()));
        let (columns, rows) = (vec![0.0; qp.gradient.len()], vec![0.0; qp.lower.len()]);
        let osqp = osqp::Problem::new(hessian, &columns, constraints, &qp.lower, &qp.upper, &settings).ok()?;
        Some(Self { osqp, solution: columns, multipliers: rows.clone(), scales: rows, scaled: Scaled::default() })
    }

    /// Leaves nothing of earlier solves. Rows that the plan is at or beyond are guessed to bind.
    pub fn restart(&mut self, qp: &Subproblem) {
        self.multipliers.fill(0.0);
        let binds = |(&low, &high): (&f64, &f64)| low >= 0.0 || high <= 0.0;
        refill(
            &mut self.scales,
            qp.lower.iter().zip(&qp.upper).map(|row| if binds(row) { BOLD_FACTOR } else { FIRST_SLACK_SCALE }),
        );
    }

    pub fn solve(&mut self, qp: &Subproblem) -> Option<Answer> {
        self.solution.fill(0.0);
        self.osqp.update_lin_cost(&qp.gradient);
        for round in 1.. {
            let answer = self.run_round(qp, if round <= BOLD_ROUNDS { BOLD_FACTOR } else { GENTLE_FACTOR })?;
            if answer.is_converged || round == MOST_ROUNDS {
                return Some(answer);
            }
        }
        None
    }

    fn run_round(&mut self, qp: &Subproblem, factor: f64) -> Option<Answer> {
        self.load(qp);
        let status = self.osqp.solve();
        let mut is_converged = matches!(status, Status::Solved(_));
        let (Status::Solved(found) | Status::SolvedInaccurate(found) | Status::MaxIterationsReached(found)) = status
        else {
            return None;
        };
        if !found.x().iter().chain(found.y()).all(|value| value.is_finite()) {
            return None;
        }
        self.solution.copy_from_slice(found.x());
        for (row, (scale, &multiplier)) in self.scales.iter_mut().zip(found.y()).enumerate() {
            self.multipliers[row] = multiplier * *scale;
            if qp.lower[row] == qp.upper[row] {
                continue;
            }
            let binds = multiplier.abs() > LEAST_MULTIPLIER;
            // A slack row can be broken by a good deal and still pass OSQP's test.
            is_converged &= !binds || *scale >= 1.0;
            *scale = if binds {
                (*scale * factor).clamp(1.0, MOST_SCALE)
            } else {
                (*scale / factor).clamp(LEAST_SCALE, 1.0)
            };
        }
        Some(Answer { objective: found.obj_val(), is_converged })
    }

    fn load(&mut self, qp: &Subproblem) {
        let Self { osqp, scales, scaled, .. } = self;
        let constraints = qp.constraints.as_csc();
        let entries = constraints.data.iter().zip(constraints.indices.iter());
        refill(&mut scaled.entries, entries.map(|(value, &row)| value * scales[row]));
        refill(&mut scaled.lower, qp.lower.iter().zip(&*scales).map(|(bound, scale)| bound * scale));
        refill(&mut scaled.upper, qp.upper.iter().zip(&*scales).map(|(bound, scale)| bound * scale));
        refill(&mut scaled.multipliers, self.multipliers.iter().zip(&*scales).map(|(value, scale)| value / scale));
        osqp.update_bounds(&scaled.lower, &scaled.upper);
        osqp.update_P_A(qp.hessian.as_csc(), CscMatrix { data: Cow::Borrowed(&scaled.entries), ..constraints });
        osqp.warm_start(&self.solution, &scaled.multipliers);
    }
}
