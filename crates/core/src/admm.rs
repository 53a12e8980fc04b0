//! The linearised problem as one sparse quadratic program, for OSQP. Its multipliers say which rows bind. A sweep with
//! those rows then polishes the step, and gives the feedback that a rollout needs.
//!
//! For each step, the variables are the change of the controls and then of the next state.

use crate::layout::FAR;
use crate::model::CONSTANTS;
use crate::routines::Kind;
use crate::sparse::SparseMatrix;
use crate::stage::Linear;
use crate::workspace::Workspace;
use nalgebra::DMatrix;
use osqp::{CscMatrix, Settings, Status};
use roadhold_codegen::{Expr, Leaf};

/// Larger entries would swamp OSQP's regularisation, and a failed factorisation makes it panic.
const LARGEST_ENTRY: f64 = 1e6;
/// Bounds are cut to this, far below what OSQP takes for infinite, so that no row changes its kind.
const LARGEST_BOUND: f64 = 1e9;
const FIRST_RHO: f64 = 0.1;
/// Enough for a good guess. The sweeps mend a poor one sooner than OSQP would.
const MOST_ITERATIONS: u32 = 60;

type Triplets = Vec<(usize, usize, Leaf)>;

/// The entries of a step's derivatives that can be other than zero, and where each is.
pub struct Entries {
    motion: Triplets,
    gradient: Triplets,
    hessian: Triplets,
    rows: Triplets,
}

impl Entries {
    pub fn new(Linear { motion, cost, rows }: &Linear<Expr>) -> Self {
        let triplets = |matrix: &DMatrix<Expr>| -> Triplets {
            let places = (0..matrix.nrows()).flat_map(|i| (0..matrix.ncols()).map(move |j| (i, j)));
            places
                .filter(|&at| matrix[at] != Expr::ZERO)
                .filter_map(|(i, j)| Some((i, j, matrix[(i, j)].leaf()?)))
                .collect()
        };
        let gradient = DMatrix::from_row_slice(1, cost.gradient.len(), cost.gradient.as_slice());
        let hessian = triplets(&cost.hessian.upper_triangle());
        Self { motion: triplets(motion), gradient: triplets(&gradient), hessian, rows: triplets(rows) }
    }
}

/// One OSQP workspace, set up once for a number of steps and then given new values in the same pattern.
#[derive(Default)]
pub struct Admm {
    steps: usize,
    osqp: Option<osqp::Problem>,
    hessian: SparseMatrix,
    gradient: Vec<f64>,
    /// The rows of the plan, and then the motion.
    constraints: SparseMatrix,
    lower: Vec<f64>,
    upper: Vec<f64>,
    zeros: Vec<f64>,
}

impl Admm {
    /// Leaves the rows' duals as they are if OSQP has no answer, as when the limits cannot be met.
    pub fn find_duals(&mut self, space: &mut Workspace) -> Option<()> {
        if self.steps != space.steps {
            *self = Self { steps: space.steps, ..Self::default() };
        }
        let scale = self.build(space)?;
        if self.osqp.is_none() {
            self.osqp = self.set_up();
        }
        let osqp = self.osqp.as_mut()?;
        osqp.update_lin_cost(&self.gradient);
        osqp.update_bounds(&self.lower, &self.upper);
        osqp.update_P_A(self.hessian.as_csc(), self.constraints.as_csc());
        // Nothing is left of earlier programs, so that a solve repeats.
        osqp.update_rho(FIRST_RHO);
        osqp.warm_start(&self.zeros[..self.gradient.len()], &self.zeros[..self.lower.len()]);
        let (Status::Solved(found) | Status::SolvedInaccurate(found) | Status::MaxIterationsReached(found)) =
            osqp.solve()
        else {
            return None;
        };
        for (row, &dual) in space.rows().iter_mut().zip(found.y()) {
            row.dual = if dual > 1e-12 && dual < FAR { dual * scale } else { 0.0 };
        }
        Some(())
    }

    /// Returns what the cost was divided by, unless OSQP could not take the program.
    fn build(&mut self, space: &mut Workspace) -> Option<f64> {
        let (states, controls, rows) = (space.sizes.states, space.sizes.controls, space.rows().len());
        let (variables, equations) = ((space.steps - 1) * (states + controls), (space.steps - 1) * states);
        self.hessian.begin();
        self.constraints.begin();
        self.gradient.clear();
        self.gradient.resize(variables, 0.0);
        for k in 0..space.steps {
            let (entries, bases) =
                (&space.routines.entries[usize::from(k + 1 == space.steps)], space.bases(Kind::Forward, k));
            let base = |bank: usize| if bank == CONSTANTS { space.constants_at(k) } else { bases[bank] };
            // The first state is given, and has no variable.
            let column = |j: usize| (k * (states + controls) + j).checked_sub(states);
            let each = |triplets: &Triplets, add: &mut dyn FnMut(usize, usize, f64)| {
                for &(i, j, leaf) in triplets {
                    let value = match leaf {
                        Leaf::Number(number) => number,
                        Leaf::Input { place, is_negated } => {
                            space.memory[base(place.bank) + place.index] * if is_negated { -1.0 } else { 1.0 }
                        }
                    };
                    column(j).into_iter().for_each(|j| add(i, j, value));
                }
            };
            each(&entries.gradient, &mut |_, j, value| self.gradient[j] = value);
            each(&entries.hessian, &mut |i, j, value| {
                column(i).into_iter().for_each(|i| self.hessian.add(i, j, value))
            });
            each(&entries.rows, &mut |i, j, value| self.constraints.add(k * space.sizes.rows() + i, j, value));
            each(&entries.motion, &mut |i, j, value| self.constraints.add(rows + k * states + i, j, value));
            for i in (0..states).filter(|_| k + 1 < space.steps) {
                self.constraints.add(rows + k * states + i, k * (states + controls) + controls + i, -1.0);
            }
        }
        self.hessian.finish(variables, variables);
        self.constraints.finish(rows + equations, variables);
        self.lower.clear();
        self.lower.extend(std::iter::repeat_n(-2.0 * LARGEST_BOUND, rows).chain(std::iter::repeat_n(0.0, equations)));
        self.upper.clear();
        self.upper.extend(space.rows().iter().map(|row| (-row.value).clamp(-LARGEST_BOUND, LARGEST_BOUND)));
        self.upper.resize(rows + equations, 0.0);
        self.zeros.resize(variables.max(rows + equations), 0.0);

        let scale = self
            .hessian
            .values
            .iter()
            .chain(&self.gradient)
            .fold(f64::MIN_POSITIVE, |most, value| value.abs().max(most));
        self.hessian.values.iter_mut().chain(&mut self.gradient).for_each(|value| *value /= scale);
        let mut entries = self.hessian.values.iter().chain(&self.gradient).chain(&self.constraints.values);
        (entries.all(|value| value.abs() <= LARGEST_ENTRY) && !self.upper.iter().any(|bound| bound.is_nan()))
            .then_some(scale)
    }

    fn set_up<'a>(&'a self) -> Option<osqp::Problem> {
        let settings = Settings::default()
            .verbose(false)
            // Its scaling would carry rounding over from one program to the next.
            .scaling(None)
            // Left to itself, OSQP would adapt by the wall clock.
            .adaptive_rho_interval(Some(25))
            .eps_abs(1e-5)
            .check_termination(Some(5))
            .max_iter(MOST_ITERATIONS);
        // Only the patterns matter yet. Zeros always factorise, where real values could fail and print to stdout.
        let pattern = |matrix: CscMatrix<'a>| CscMatrix { data: vec![0.0; matrix.data.len()].into(), ..matrix };
        let (hessian, constraints) = (pattern(self.hessian.as_csc()), pattern(self.constraints.as_csc()));
        osqp::Problem::new(hessian, &self.gradient, constraints, &self.lower, &self.upper, &settings).ok()
    }
}
