//! A graph as a list of instructions. Signs are absorbed, and a product that is only added is fused into the sum.

use crate::graph::{Node, reachable};
use crate::{Expr, Op, Place};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Number(f64),
    Load(Place),
    Store(Place),
    Apply(Op),
    /// ±(a · b) ± c
    Fused {
        negates_product: bool,
        negates_addend: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub kind: Kind,
    /// Earlier instructions.
    operands: [u32; 3],
}

impl Instruction {
    pub fn operands(&self) -> &[u32] {
        &self.operands[..match self.kind {
            Kind::Number(_) | Kind::Load(_) => 0,
            Kind::Store(_) => 1,
            Kind::Apply(op) => op.operands(),
            Kind::Fused { .. } => 3,
        }]
    }
}

/// How one signed value is made: a kind of instruction, and its operands.
type Recipe = (Kind, Vec<Expr>);

pub fn select_instructions(stores: &[(Place, Expr)]) -> Vec<Instruction> {
    let nodes = reachable(stores.iter().map(|store| store.1).chain([Expr::ZERO]));
    let mut uses = FxHashMap::<Expr, u32>::default();
    let operands = nodes.iter().flat_map(|expr| if let Node::Apply(_, all) = expr.node() { Some(all) } else { None });
    for used in operands.flatten().chain(stores.iter().map(|store| store.1)) {
        *uses.entry(used.unsigned()).or_default() += 1;
    }

    let mut wanted: FxHashSet<Expr> = stores.iter().map(|store| store.1).collect();
    let mut recipes = Vec::new();
    for &node in nodes.iter().rev() {
        for expr in [-node, node] {
            if wanted.remove(&expr) {
                let recipe = recipe_for(expr, &uses);
                wanted.extend(&recipe.1);
                recipes.push((expr, recipe));
            }
        }
    }

    // A division takes long, so what leads to one comes first, and the rest is done while it runs.
    let mut urgent = FxHashSet::default();
    let (first, rest): (Vec<_>, Vec<_>) = recipes.into_iter().partition(|(expr, (kind, operands))| {
        let is_urgent = *kind == Kind::Apply(Op::Div) || urgent.contains(expr);
        urgent.extend(operands.iter().copied().filter(|_| is_urgent));
        is_urgent
    });

    let mut places = FxHashMap::<Expr, Vec<Place>>::default();
    for &(place, value) in stores {
        places.entry(value).or_default().push(place);
    }
    let (mut lines, mut instructions) = (FxHashMap::<Expr, u32>::default(), Vec::new());
    for (expr, (kind, operands)) in rest.into_iter().chain(first).rev() {
        let line = instructions.len() as u32;
        let operands = std::array::from_fn(|i| operands.get(i).map_or(0, |operand| lines[operand]));
        instructions.push(Instruction { kind, operands });
        lines.insert(expr, line);
        for &place in places.get(&expr).into_iter().flatten() {
            instructions.push(Instruction { kind: Kind::Store(place), operands: [line; 3] });
        }
    }
    instructions
}

fn recipe_for(expr: Expr, uses: &FxHashMap<Expr, u32>) -> Recipe {
    let is_negated = expr.is_negated();
    let is_number = |operand: Expr| matches!(operand.node(), Node::Number(_));
    match expr.node() {
        Node::Number(bits) => (Kind::Number(f64::from_bits(bits) * if is_negated { -1.0 } else { 1.0 }), vec![]),
        Node::Apply(Op::Add, [a, b, _]) => {
            sum(a.negated_if(is_negated), b.negated_if(is_negated), uses).unwrap_or((Kind::Apply(Op::Neg), vec![-expr]))
        }
        Node::Apply(Op::Mul, [a, b, _]) if is_negated && (is_number(a) || is_number(b)) => {
            (Kind::Apply(Op::Mul), vec![a.negated_if(is_number(a)), b.negated_if(!is_number(a))])
        }
        Node::Apply(Op::Mul, [a, b, _]) if is_negated => {
            (Kind::Fused { negates_product: true, negates_addend: false }, vec![a, b, Expr::ZERO])
        }
        _ if is_negated => (Kind::Apply(Op::Neg), vec![-expr]),
        Node::Input(place) => (Kind::Load(place), vec![]),
        Node::Apply(op, operands) => (Kind::Apply(op), operands[..op.operands()].to_vec()),
    }
}

/// One instruction for a + b, unless both are negated and neither is a product.
fn sum(a: Expr, b: Expr, uses: &FxHashMap<Expr, u32>) -> Option<Recipe> {
    // The later operand is tried first: it is the likelier to be waited for.
    for (product, addend) in [(b, a), (a, b)] {
        if let Node::Apply(Op::Mul, [x, y, _]) = product.node()
            && uses[&product.unsigned()] <= 2
        {
            let kind = Kind::Fused { negates_product: product.is_negated(), negates_addend: addend.is_negated() };
            return Some((kind, vec![x, y, addend.unsigned()]));
        }
    }
    match (a.is_negated(), b.is_negated()) {
        (false, false) => Some((Kind::Apply(Op::Add), vec![a, b])),
        (false, true) => Some((Kind::Apply(Op::Sub), vec![a, -b])),
        (true, false) => Some((Kind::Apply(Op::Sub), vec![b, -a])),
        (true, true) => None,
    }
}
