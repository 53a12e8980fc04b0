//! A model's machine code.

use crate::admm::Entries;
use crate::layout::Work;
use crate::model::{CONSTANTS, Model, Sizes};
use crate::stage::{StageWriter, Stores, stores_at};
use crate::sweep::value_pattern;
use roadhold_codegen::{Expr, Routine, Target, with_graph};

/// For every step but the last, and for the last.
pub type Pair = [Routine; 2];

/// `StageWriter` says what each does.
pub struct Routines {
    pub sizes: Sizes,
    pub is_firm: Vec<bool>,
    pub work: Work,
    pub work_length: usize,
    pub prepare: Routine,
    pub repeat: Pair,
    pub correct: Pair,
    pub terms: Pair,
    pub bounded_sweep: Pair,
    pub linearise: Pair,
    pub curve: Option<Pair>,
    pub weighted_sweep: Pair,
    pub forward: Pair,
    /// Where `linearise` leaves the derivatives.
    pub entries: [Entries; 2],
    /// About how much memory they hold.
    pub bytes: usize,
}

impl Routines {
    pub fn new(model: &Model, target: Target) -> Self {
        let (sizes, work) = (model.sizes, Work::new(&model.sizes));
        with_graph(|| {
            let writers = [0, 1].map(|i| StageWriter::new(&model.stages[i], sizes, work, i == 1));
            let [running, last] = &writers;
            let bounded = value_pattern(&running.unlimited.motion, &running.unlimited.cost, &last.unlimited.cost);
            let weighted = value_pattern(&running.stored.motion, &running.weighted, &last.weighted);
            let mut bytes = 0;
            let mut pair = |write: &dyn Fn(&StageWriter) -> Stores| {
                writers.each_ref().map(|writer| Routine::new(&write(writer), target)).map(|routine| {
                    bytes += routine.bytes();
                    routine
                })
            };
            let has_curvature = model.stages.iter().all(|stage| !stage.curvature.is_empty());
            Self {
                sizes,
                is_firm: model.is_firm.clone(),
                work,
                work_length: work.derivatives + running.kept.len().max(last.kept.len()),
                prepare: Routine::new(&stores_at(CONSTANTS, sizes.given, &model.prepare.inline(Expr::input)), target),
                repeat: pair(&|writer| writer.roll(false)),
                correct: pair(&|writer| writer.roll(true)),
                terms: pair(&|writer| writer.terms()),
                bounded_sweep: pair(&|writer| writer.bounded_sweep(&bounded)),
                linearise: pair(&|writer| writer.linearise()),
                curve: has_curvature.then(|| pair(&|writer| writer.curve())),
                weighted_sweep: pair(&|writer| writer.weighted_sweep(&weighted)),
                forward: pair(&|writer| writer.forward()),
                entries: writers.each_ref().map(|writer| Entries::new(&writer.stored)),
                bytes,
            }
        })
    }
}
