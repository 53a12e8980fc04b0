// The polynomials of crates/core/src/arithmetic.rs. V8 inlines them, where Math.sin and its kin call into C++.

export const sin = (x: number): number => {
  const s = x * x
  if (s > 0.6168) return Math.sin(x)
  return x + x * s * (-1 / 6 + s * (1 / 120 + s * (-1 / 5040 + s * (1 / 362880 - s * (1 / 39916800)))))
}

export const cos = (x: number): number => {
  const s = x * x
  if (s > 0.6168) return Math.cos(x)
  return 1 + s * (-1 / 2 + s * (1 / 24 + s * (-1 / 720 + s * (1 / 40320 + s * (-1 / 3628800 + s * (1 / 479001600))))))
}

export const atan = (x: number): number => {
  const s = x * x
  if (s > 1) return Math.atan(x)
  const q = s * s
  const low = -0.33333333326947034 + s * 0.19999998154245585 + q * (-0.14285624894566232 + s * 0.11109392338541156)
  const middle = -0.09073553293270167 + s * 0.07586653471576928 + q * (-0.06246316734035418 + s * 0.04729482346567692)
  const high = -0.02991313846208262 + s * 0.01407294131543798 + q * (-0.00422166499386852 + s * 0.00059304495031635)
  return x + x * s * (low + q * q * (middle + q * q * high))
}
