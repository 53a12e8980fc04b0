//! A model as ts/solver/image.ts sends it: sizes and straight-line programs, in one list of doubles.

use roadhold_codegen::{Expr, Op};

/// The banks that a program's inputs come from.
pub const CONSTANTS: usize = 0;
pub const NODE: usize = 1;
pub const MULTIPLIERS: usize = 2;
pub const COSTATES: usize = 3;

/// Well above what ts/model allows, and low enough that no size overflows.
const MOST_VARIABLES: usize = 128;
const MOST_NUMBERS: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("The solver was given {0}. Are the package and its binary of the same version?")]
pub struct Malformed(pub &'static str);

#[derive(Clone, Copy, Debug)]
pub struct Sizes {
    pub states: usize,
    pub controls: usize,
    /// Each side of a limit counts.
    pub limits: usize,
    pub terms: usize,
    /// A row of constants holds these, and then the controls' lower bounds, upper bounds and damping scales, and more.
    pub given: usize,
    pub constants: usize,
    /// A node holds the states, the controls, the cost, the limits, and what the derivatives need of the step.
    pub node: usize,
}

impl Sizes {
    pub fn cost_at(&self) -> usize {
        self.states + self.controls
    }

    pub fn limits_at(&self) -> usize {
        self.cost_at() + 1
    }

    /// The limits, the lower bounds and the upper bounds.
    pub fn rows(&self) -> usize {
        self.limits + 2 * self.controls
    }
}

enum Line {
    Input { bank: usize, index: usize },
    Number(f64),
    Apply(Op, [usize; 3]),
}

pub(crate) struct Program {
    lines: Vec<Line>,
    outputs: Vec<usize>,
}

impl Program {
    pub fn is_empty(&self) -> bool {
        self.outputs.is_empty()
    }

    /// Writes it into the graph, and returns its outputs there.
    pub fn inline(&self, input: impl Fn(usize, usize) -> Expr) -> Vec<Expr> {
        let mut values = Vec::with_capacity(self.lines.len());
        for line in &self.lines {
            values.push(match *line {
                Line::Input { bank, index } => input(bank, index),
                Line::Number(number) => Expr::number(number),
                Line::Apply(op, operands) => Expr::apply(op, &operands.map(|operand| values[operand])),
            });
        }
        self.outputs.iter().map(|&line| values[line]).collect()
    }
}

pub(crate) struct Stage {
    /// The cost, the limits, the memos and the next state.
    pub step: Program,
    /// Row by row: the Jacobians of the next state, of the cost and of the limits, and then a convex Hessian.
    pub derivatives: Program,
    /// The Hessian of the Lagrangian, or nothing.
    pub curvature: Program,
    pub terms: Program,
}

pub struct Model {
    pub(crate) sizes: Sizes,
    /// For each limit, whether it is on the controls alone.
    pub(crate) is_firm: Vec<bool>,
    pub(crate) prepare: Program,
    /// Every step but the last, and the last, which has no control.
    pub(crate) stages: [Stage; 2],
}

struct Reader<'a>(std::slice::Iter<'a, f64>);

impl Reader<'_> {
    fn number(&mut self) -> Result<f64, Malformed> {
        self.0.next().copied().ok_or(Malformed("a model that is cut short"))
    }

    fn below(&mut self, limit: usize) -> Result<usize, Malformed> {
        whole_below(self.number()?, limit).ok_or(Malformed("a model with a size or an index out of range"))
    }

    /// `banks` has the length of each bank that it may read.
    fn program(&mut self, banks: &[usize], fits: impl Fn(usize) -> bool) -> Result<Program, Malformed> {
        let mut lines = Vec::new();
        for line in 0..self.below(MOST_NUMBERS)? {
            lines.push(match self.below(2 + Op::ALL.len())? {
                0 => {
                    let bank = self.below(banks.len())?;
                    (Line::Input { bank, index: self.below(banks[bank])? }, self.number()?).0
                }
                1 => (Line::Number(self.number()?), self.number()?, self.number()?).0,
                code => Line::Apply(Op::ALL[code - 2], [self.below(line)?, self.below(line)?, self.below(line)?]),
            });
        }
        let count = self.below(MOST_NUMBERS)?;
        if !fits(count) {
            return Err(Malformed("a program with the wrong number of outputs"));
        }
        Ok(Program { outputs: (0..count).map(|_| self.below(lines.len())).collect::<Result<_, _>>()?, lines })
    }

    fn stage(&mut self, sizes: &Sizes, is_last: bool) -> Result<Stage, Malformed> {
        let &Sizes { states, limits, constants, node, .. } = sizes;
        let (width, next) = if is_last { (states, 0) } else { (states + sizes.controls, states) };
        let results = 1 + limits + next..=node - sizes.cost_at() + next;
        Ok(Stage {
            step: self.program(&[constants, width], |count| results.contains(&count))?,
            derivatives: self
                .program(&[constants, node, limits], |count| count == (next + 1 + limits + width) * width)?,
            curvature: self.program(&[constants, node, limits, next], |count| count == 0 || count == width * width)?,
            terms: self.program(&[constants, node], |count| count == sizes.terms)?,
        })
    }
}

pub(crate) fn whole_below(number: f64, limit: usize) -> Option<usize> {
    // A cast saturates, so only a whole number within its range comes back the same.
    let whole = number as u32;
    (f64::from(whole) == number && (whole as usize) < limit).then_some(whole as usize)
}

impl Model {
    pub fn read(image: &[f64]) -> Result<Self, Malformed> {
        let mut reader = Reader(image.iter());
        let (states, controls) = (reader.below(MOST_VARIABLES)?, reader.below(MOST_VARIABLES)?);
        let [limits, terms, given] = [reader.below(1024)?, reader.below(1024)?, reader.below(1024)?];
        let (constants, node) = (reader.below(MOST_NUMBERS)?, reader.below(MOST_NUMBERS)?);
        let sizes = Sizes { states, controls, limits, terms, given, constants, node };
        if states == 0 || controls == 0 || constants < given + 3 * controls || node < sizes.limits_at() + limits {
            return Err(Malformed("a model whose sizes do not agree"));
        }
        Ok(Self {
            is_firm: (0..limits).map(|_| Ok(reader.below(2)? == 1)).collect::<Result<_, _>>()?,
            prepare: reader.program(&[given], |count| count == constants - given)?,
            stages: [reader.stage(&sizes, false)?, reader.stage(&sizes, true)?],
            sizes,
        })
    }
}
