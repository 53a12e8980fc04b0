//! A symbolic scalar. Arithmetic on it adds to this thread's graph, in which equal expressions are one node and a
//! product with zero or one vanishes. The graph is implicit because nalgebra's scalars can hold no reference.

use crate::Op;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub};

/// A number in memory: the `index`th after the start of a bank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub bank: usize,
    pub index: usize,
}

/// Means something only within the [`with_graph`] that made it. A sign costs no node, as most instructions absorb one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Expr(u32);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Leaf {
    Number(f64),
    Input { place: Place, is_negated: bool },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// The bits of a double that is not negative.
    Number(u64),
    Input(Place),
    /// Operands that the operation does not have are zero.
    Apply(Op, [Expr; 3]),
}

#[derive(Default)]
struct Graph {
    nodes: Vec<Node>,
    ids: FxHashMap<Node, u32>,
}

thread_local! {
    static GRAPH: RefCell<Graph> = RefCell::default();
}

/// Runs `build` with an empty graph, and frees that afterwards.
pub fn with_graph<T>(build: impl FnOnce() -> T) -> T {
    let outer = GRAPH.take();
    assert_eq!([Expr::number(0.0), Expr::number(1.0)], [Expr::ZERO, Expr::ONE]);
    let built = build();
    GRAPH.set(outer);
    built
}

impl Expr {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(2);

    pub fn number(value: f64) -> Self {
        Self::intern(Node::Number(value.abs().to_bits())).negated_if(value < 0.0)
    }

    pub fn input(bank: usize, index: usize) -> Self {
        Self::intern(Node::Input(Place { bank, index }))
    }

    /// What it is, if it takes no working out.
    pub fn leaf(self) -> Option<Leaf> {
        match self.node() {
            Node::Number(bits) => Some(Leaf::Number(f64::from_bits(bits) * if self.is_negated() { -1.0 } else { 1.0 })),
            Node::Input(place) => Some(Leaf::Input { place, is_negated: self.is_negated() }),
            Node::Apply(..) => None,
        }
    }

    pub fn apply(op: Op, operands: &[Self]) -> Self {
        let all @ [a, b, c] = std::array::from_fn(|i| if i < op.operands() { operands[i] } else { Self::ZERO });
        match op {
            Op::Neg => -a,
            Op::Sub => a + -b,
            Op::Add if a == Self::ZERO => b,
            Op::Add if b == Self::ZERO => a,
            Op::Mul | Op::Div if a == Self::ZERO => a,
            Op::Mul if b == Self::ZERO => b,
            Op::Mul if a.unsigned() == Self::ONE => b.negated_if(a.is_negated()),
            Op::Mul | Op::Div if b.unsigned() == Self::ONE => a.negated_if(b.is_negated()),
            Op::Select | Op::Min | Op::Max if all[op.operands() - 2] == all[op.operands() - 1] => b,
            _ => match all.map(Self::value) {
                [Some(test), ..] if op == Op::Select => [c, b][usize::from(test > 0.0)],
                [Some(a), Some(b), Some(c)] => Self::number(op.evaluate([a, b, c])),
                _ => Self::canonical(op, all),
            },
        }
    }

    pub fn select(self, then: Self, otherwise: Self) -> Self {
        Self::apply(Op::Select, &[self, then, otherwise])
    }

    pub fn least(self, other: Self) -> Self {
        Self::apply(Op::Min, &[self, other])
    }

    pub fn most(self, other: Self) -> Self {
        Self::apply(Op::Max, &[self, other])
    }

    pub fn abs(self) -> Self {
        Self::apply(Op::Abs, &[self])
    }

    /// Orders the operands and draws their signs out, so that expressions that differ only in those share a node.
    fn canonical(op: Op, [a, b, c]: [Self; 3]) -> Self {
        let (a, b) = if matches!(op, Op::Add | Op::Mul) { (a.min(b), a.max(b)) } else { (a, b) };
        let (operands, is_negated) = match op {
            Op::Add => ([a.unsigned(), b.negated_if(a.is_negated()), c], a.is_negated()),
            // A number keeps its sign, or both signs of a quotient could cost a division each.
            Op::Div if a.value().is_some() => ([a.negated_if(b.is_negated()), b.unsigned(), c], false),
            Op::Mul | Op::Div => ([a.unsigned(), b.unsigned(), c], a.is_negated() != b.is_negated()),
            Op::Sin | Op::Tan | Op::Atan | Op::Tanh => ([a.unsigned(), b, c], a.is_negated()),
            Op::Abs | Op::Cos => ([a.unsigned(), b, c], false),
            _ => ([a, b, c], false),
        };
        Self::intern(Node::Apply(op, operands)).negated_if(is_negated)
    }

    fn intern(node: Node) -> Self {
        GRAPH.with_borrow_mut(|Graph { nodes, ids }| {
            Self(*ids.entry(node).or_insert_with(|| {
                nodes.push(node);
                2 * (nodes.len() as u32 - 1)
            }))
        })
    }

    fn value(self) -> Option<f64> {
        if let Some(Leaf::Number(value)) = self.leaf() { Some(value) } else { None }
    }

    pub(crate) fn node(self) -> Node {
        GRAPH.with_borrow(|graph| graph.nodes[self.0 as usize / 2])
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn unsigned(self) -> Self {
        Self(self.0 & !1)
    }

    pub(crate) fn negated_if(self, negates: bool) -> Self {
        Self(self.0 ^ u32::from(negates && self != Self::ZERO))
    }
}

/// The roots and all that they are made of, without signs, operands first.
pub(crate) fn reachable(roots: impl Iterator<Item = Expr>) -> Vec<Expr> {
    let mut is_found = vec![false; GRAPH.with_borrow(|graph| graph.nodes.len())];
    let (mut found, mut pending) = (Vec::new(), roots.collect::<Vec<_>>());
    while let Some(expr) = pending.pop() {
        if !std::mem::replace(&mut is_found[expr.0 as usize / 2], true) {
            found.push(expr.unsigned());
            if let Node::Apply(op, operands) = expr.node() {
                pending.extend(&operands[..op.operands()]);
            }
        }
    }
    found.sort_unstable();
    found
}

macro_rules! operators {
    ($($Trait:ident $method:ident),*) => {$(
        impl $Trait for Expr {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                Self::apply(Op::$Trait, &[self, other])
            }
        }

        impl $Trait<f64> for Expr {
            type Output = Self;
            fn $method(self, other: f64) -> Self {
                self.$method(Self::number(other))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Expr {
    type Output = Self;
    fn neg(self) -> Self {
        self.negated_if(true)
    }
}

impl AddAssign for Expr {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl MulAssign for Expr {
    fn mul_assign(&mut self, other: Self) {
        *self = *self * other;
    }
}

impl num_traits::Zero for Expr {
    fn zero() -> Self {
        Self::ZERO
    }

    fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }
}

impl num_traits::One for Expr {
    fn one() -> Self {
        Self::ONE
    }
}
