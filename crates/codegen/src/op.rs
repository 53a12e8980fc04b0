//! The operations of a graph.

/// In the order of ts/model/operations.ts, which has `input` and `number` first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Add,
    Sub,
    Mul,
    Div,
    /// `if a < b { a } else { b }`, so a NaN on the left is dropped.
    Min,
    Max,
    Atan2,
    Pow,
    /// `if a > 0 { b } else { c }`
    Select,
    Neg,
    Abs,
    Sqrt,
    Sin,
    Cos,
    Tan,
    Atan,
    Tanh,
    Exp,
    Log,
    /// To the nearest whole number. Models have no use for it, but sines do.
    Round,
}

impl Op {
    #[rustfmt::skip]
    pub const ALL: [Self; 20] = [
        Self::Add, Self::Sub, Self::Mul, Self::Div, Self::Min, Self::Max, Self::Atan2, Self::Pow, Self::Select, Self::Neg,
        Self::Abs, Self::Sqrt, Self::Sin, Self::Cos, Self::Tan, Self::Atan, Self::Tanh, Self::Exp, Self::Log, Self::Round,
    ];

    pub fn operands(self) -> usize {
        match self {
            Self::Add | Self::Sub | Self::Mul | Self::Div | Self::Min | Self::Max | Self::Atan2 | Self::Pow => 2,
            Self::Select => 3,
            _ => 1,
        }
    }

    /// Operands that it does not have are ignored.
    #[inline(always)]
    pub fn evaluate(self, [a, b, c]: [f64; 3]) -> f64 {
        let choose = |is_first: bool, first: f64, second: f64| if is_first { first } else { second };
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Min => choose(a < b, a, b),
            Self::Max => choose(a > b, a, b),
            Self::Atan2 => a.atan2(b),
            Self::Pow => a.powf(b),
            Self::Select => choose(a > 0.0, b, c),
            Self::Neg => -a,
            Self::Abs => a.abs(),
            Self::Sqrt => a.sqrt(),
            Self::Sin => a.sin(),
            Self::Cos => a.cos(),
            Self::Tan => a.tan(),
            Self::Atan => a.atan(),
            Self::Tanh => a.tanh(),
            Self::Exp => a.exp(),
            Self::Log => a.ln(),
            Self::Round => a.round_ties_even(),
        }
    }
}
