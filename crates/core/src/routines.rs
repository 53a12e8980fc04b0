//! A model's machine code.

use crate::admm::Entries;
use crate::layout::{ROW, SIDES, WORK, Work};
use crate::model::{CONSTANTS, Model, Sizes};
use crate::stage::{StageWriter, Stores, stores_at};
use crate::sweep::pattern;
use nalgebra::DVector;
use roadhold_codegen::{BANKS, Expr, Place, Routine, Steps, Target, with_graph};

const FEW_CONTROLS: usize = 2;

/// What the bank `OTHER` is, and which way a pass goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Forwards, with the trial's nodes.
    Roll,
    /// Forwards, with the rows of cost terms.
    Terms,
    /// These two have the next step's work.
    Forward,
    Backward,
}

/// One pass over the steps. Each of its routines stays within one step's share of each bank.
pub struct Pass {
    pub kind: Kind,
    /// For every step but the last, and for the last.
    pub running: Routine,
    pub last: Routine,
    /// Takes the place of `running` for as long as it can.
    pub for_small_angles: Option<Routine>,
}

/// `StageWriter` says what each does.
pub struct Routines {
    pub sizes: Sizes,
    pub is_firm: Vec<bool>,
    /// The states and controls that the cost does not depend on.
    pub unwatched: Vec<usize>,
    pub work: Work,
    pub work_length: usize,
    pub prepare: Routine,
    pub coast: Pass,
    pub repeat: Pass,
    pub correct: Pass,
    pub terms: Pass,
    /// One for each set of held controls if those are few, and else one for all.
    pub bounded_sweeps: Vec<Pass>,
    pub chord_sweep: Pass,
    pub linearise: Pass,
    pub curve: Option<Pass>,
    pub weighted_sweep: Pass,
    pub forward: Pass,
    /// Where `linearise` leaves the derivatives.
    pub entries: [Entries; 2],
    /// About how much memory they hold.
    pub bytes: usize,
}

struct PassMaker<'a> {
    writers: &'a [StageWriter<'a>; 2],
    sizes: Sizes,
    work: Work,
    work_length: usize,
    target: Target,
    bytes: usize,
}

impl PassMaker<'_> {
    fn pass(&mut self, kind: Kind, write: impl Fn(&StageWriter) -> Stores) -> Pass {
        let (Sizes { constants, node, terms, .. }, work) = (self.sizes, self.work_length);
        let other = match kind {
            Kind::Roll => node,
            Kind::Terms => terms,
            Kind::Forward | Kind::Backward => work,
        };
        let direction = if kind == Kind::Backward { -1 } else { 1 };
        let strides =
            [constants, node, other, work, ROW * self.sizes.rows(), 0].map(|length| direction * length as i32);
        let trouble = Place { bank: WORK, index: self.work.trouble };
        let stores = self.writers.each_ref().map(write);
        let [running, last] = stores.each_ref().map(|stores| {
            let stop = stores.iter().map(|store| store.0).find(|&place| place == trouble);
            Routine::new(stores, Steps { strides, stop }, self.target)
        });
        let for_small_angles =
            || Routine::for_small_angles(&stores[0], Steps { strides, stop: None }, trouble, self.target);
        let pass =
            Pass { kind, running, last, for_small_angles: (kind == Kind::Roll).then(for_small_angles).flatten() };

        // A rollout writes the next node's states. The last step has no bounds, and no next step.
        let (settings, states) = (SIDES + self.sizes.controls, self.sizes.states);
        let own = |other, rows| [constants, node, other, work, ROW * rows, settings];
        let [before_last, at_last] = [
            own(other + if kind == Kind::Roll { states } else { 0 }, self.sizes.rows()),
            own(if matches!(kind, Kind::Roll | Kind::Terms) { other } else { 0 }, self.sizes.limits),
        ];
        self.keep(&pass.last, at_last);
        [&pass.running].into_iter().chain(&pass.for_small_angles).for_each(|routine| self.keep(routine, before_last));
        pass
    }

    /// `Workspace` relies on this check, and makes none at each step.
    fn keep(&mut self, routine: &Routine, lengths: [usize; BANKS]) {
        assert!(
            routine.reaches().iter().zip(lengths).all(|(&reach, length)| reach <= length),
            "a routine leaves its step"
        );
        self.bytes += routine.bytes();
    }
}

impl Routines {
    pub fn new(model: &Model, target: Target) -> Self {
        let (sizes, work) = (model.sizes, Work::new(&model.sizes));
        with_graph(|| {
            let writers = [0, 1].map(|i| StageWriter::new(&model.stages[i], sizes, work, i == 1));
            let [running, last] = &writers;
            let mut bounded = pattern(&running.unlimited.motion, &running.unlimited.cost, &last.unlimited.cost);
            let weighted = pattern(&running.stored.motion, &running.weighted, &last.weighted);
            // One rollout follows either sweep.
            bounded.is_fed_back.clone_from(&weighted.is_fed_back);
            let work_length = work.derivatives + running.kept.len().max(last.kept.len());
            let mut maker = PassMaker { writers: &writers, sizes, work, work_length, target, bytes: 0 };

            let by_rows = Steps { strides: [sizes.constants as i32, 0, 0, 0, 0, 0], stop: None };
            let prepare =
                Routine::new(&stores_at(CONSTANTS, sizes.given, &model.prepare.inline(Expr::input)), by_rows, target);
            maker.keep(&prepare, [sizes.constants, 0, 0, 0, 0, 0]);
            let holdings =
                if sizes.controls <= FEW_CONTROLS { (0..1 << sizes.controls).map(Some).collect() } else { vec![None] };
            let has_curvature = model.stages.iter().all(|stage| !stage.curvature.is_empty());
            let is_unwatched =
                |&i: &usize| writers.iter().any(|writer| writer.unlimited.cost.gradient.get(i) == Some(&Expr::ZERO));
            Self {
                sizes,
                is_firm: model.is_firm.clone(),
                unwatched: (0..sizes.cost_at()).filter(is_unwatched).collect(),
                work,
                work_length,
                prepare,
                coast: maker.pass(Kind::Roll, |writer| writer.roll(DVector::zeros(writer.controls))),
                repeat: maker.pass(Kind::Roll, |writer| writer.roll(writer.planned())),
                correct: maker.pass(Kind::Roll, |writer| writer.roll(writer.corrected(&weighted))),
                terms: maker.pass(Kind::Terms, |writer| writer.terms()),
                bounded_sweeps: holdings
                    .into_iter()
                    .map(|held| maker.pass(Kind::Backward, |writer| writer.bounded_sweep(&bounded, held)))
                    .collect(),
                chord_sweep: maker.pass(Kind::Backward, |writer| writer.chord_sweep(&bounded)),
                linearise: maker.pass(Kind::Forward, |writer| writer.linearise()),
                curve: has_curvature.then(|| maker.pass(Kind::Backward, |writer| writer.curve())),
                weighted_sweep: maker.pass(Kind::Backward, |writer| writer.weighted_sweep(&weighted)),
                forward: maker.pass(Kind::Forward, |writer| writer.forward(&weighted)),
                entries: writers.each_ref().map(|writer| Entries::new(&writer.stored)),
                bytes: maker.bytes,
            }
        })
    }
}
