//! Chooses the starting plan, the method and the processor's instructions, and says how the solve ended.

use crate::arithmetic::{Arithmetic, Fused, Plain};
use crate::model::{Control, Model};
use crate::problem::{Budget, Meter, Outcome, Problem, Status};
use crate::riccati::Riccati;
use crate::sqp::Sqp;
use crate::trajectory::{Coast, Trajectory};
use nalgebra::SVector;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Gauss-Newton with Riccati sweeps. Of the hard limits it keeps only boxes on the controls.
    Riccati,
    /// SQP on OSQP, which keeps every hard limit.
    Osqp,
    /// `Riccati`, then `Osqp` from that plan if it breaks a hard limit.
    Auto,
}

pub struct Solver<M: Model<NX, NR>, const NX: usize, const NR: usize> {
    method: Method,
    plan: Trajectory<M, NX, NR>,
    trial: Trajectory<M, NX, NR>,
    is_warm: bool,
    riccati: Riccati<NX>,
    sqp: Sqp,
}

impl<M: Model<NX, NR>, const NX: usize, const NR: usize> Solver<M, NX, NR> {
    /// A solver for plans of `states` states, of which there must be at least two.
    pub fn new(method: Method, states: usize) -> Self {
        assert!(states >= 2, "a plan has at least two states");
        let (plan, trial) = (Trajectory::new(states), Trajectory::new(states));
        Self { method, plan, trial, is_warm: false, riccati: Riccati::new(states), sqp: Sqp::default() }
    }

    /// The plan of the last solve.
    pub fn plan(&self) -> &Trajectory<M, NX, NR> {
        &self.plan
    }

    /// Forgets the warm start: the next solve gives what a new solver would.
    pub fn reset(&mut self) {
        self.is_warm = false;
    }

    /// Solves with the best instructions that this processor has.
    pub fn solve(&mut self, problem: &Problem<M, NX, NR>, budget: Budget) -> Outcome {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            if is_x86_feature_detected!("avx512vl") && is_x86_feature_detected!("avx512dq") {
                // SAFETY: the processor has these features, as just checked.
                return unsafe { self.solve_with_avx512(problem, budget) };
            }
            // SAFETY: as above.
            return unsafe { self.solve_with_avx2(problem, budget) };
        }
        if cfg!(target_arch = "aarch64") {
            self.solve_with::<Fused>(problem, budget)
        } else {
            self.solve_portably(problem, budget)
        }
    }

    /// Solves with the instructions that every processor of this platform has.
    pub fn solve_portably(&mut self, problem: &Problem<M, NX, NR>, budget: Budget) -> Outcome {
        self.solve_with::<Plain>(problem, budget)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,fma")]
    fn solve_with_avx2(&mut self, problem: &Problem<M, NX, NR>, budget: Budget) -> Outcome {
        self.solve_with::<Fused>(problem, budget)
    }

    /// The gain is from its 32 registers, which hold most of a sweep, more than from its width.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,fma,avx512vl,avx512dq")]
    fn solve_with_avx512(&mut self, problem: &Problem<M, NX, NR>, budget: Budget) -> Outcome {
        self.solve_with::<Fused>(problem, budget)
    }

    #[inline(always)]
    fn solve_with<A: Arithmetic>(&mut self, problem: &Problem<M, NX, NR>, budget: Budget) -> Outcome {
        let mut meter = Meter::start(budget);
        self.start::<A>(problem);
        let Self { method, plan, trial, .. } = self;
        let mut status = Status::Failed;
        if plan.cost.is_finite() {
            if *method != Method::Osqp {
                status = self.riccati.improve::<A, M, NR>(problem, plan, trial, &mut meter);
            }
            let mut is_broken = plan.breaks_limits(problem);
            if *method == Method::Osqp || (*method == Method::Auto && is_broken) {
                status = self.sqp.improve(problem, plan, trial, &mut meter);
                is_broken = plan.breaks_limits(problem);
            }
            status = if is_broken { Status::LimitBroken } else { status };
        }
        self.is_warm = plan.cost.is_finite();
        if !self.is_warm {
            self.stand_still(problem);
            status = Status::Failed;
        }
        Outcome { status, cost: self.plan.cost, iterations: meter.iterations }
    }

    /// Starts from the last plan's controls or from none, whichever costs less, so that a wild plan cannot mislead
    /// the solve after it.
    #[inline(always)]
    fn start<A: Arithmetic>(&mut self, problem: &Problem<M, NX, NR>) {
        if self.is_warm {
            self.trial.roll::<A>(problem, &self.plan);
        }
        self.plan.roll::<A>(problem, &Coast);
        if self.is_warm && self.trial.cost < self.plan.cost {
            std::mem::swap(&mut self.plan, &mut self.trial);
        }
    }

    #[cold]
    fn stand_still(&mut self, problem: &Problem<M, NX, NR>) {
        for node in &mut self.plan.nodes {
            (node.state, node.control, node.residuals) = (problem.start, Control::zeros(), SVector::zeros());
        }
        self.plan.cost = f64::MAX;
    }
}
