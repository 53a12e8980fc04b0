/// The most variables (states and controls) or residuals that a model may have.
pub const MOST: usize = 8;

/// A `for` loop written out, so that every index is a constant and the compiler drops each product that a model's
/// sparsity pattern rules out. LLVM does not unroll nests this deep of its own accord.
macro_rules! unroll {
    (for $index:ident in 0..$count:expr => $body:block) => {
        unroll!(@each $index, $count, $body, 0 1 2 3 4 5 6 7)
    };
    (@each $index:ident, $count:expr, $body:block, $($value:literal)*) => {
        $({
            let $index: usize = $value;
            if $index < $count $body
        })*
    };
}
