// The exact minimum of a quadratic in the two controls within a box, as in crates/core/src/riccati/box_qp.rs.
import { BOX_HIGH, BOX_LOW, FREE_INVERSE, GRADIENT, HESSIAN, STEP } from './work.ts'

/** Quicker than Math.min and Math.max, which must order zeros and pass on NaN. */
function within(value: number, low: number, high: number): number {
  if (value < low) return low
  if (value > high) return high
  return value
}

export function minimiseInBox(work: Float64Array): void {
  const a = work[HESSIAN]
  const b = work[HESSIAN + 1]
  const c = work[HESSIAN + 2]
  const g0 = work[GRADIENT]
  const g1 = work[GRADIENT + 1]
  const low0 = work[BOX_LOW]
  const low1 = work[BOX_LOW + 1]
  const high0 = work[BOX_HIGH]
  const high1 = work[BOX_HIGH + 1]
  const scale = 1 / (a * c - b * b)
  const free0 = (b * g1 - c * g0) * scale
  const free1 = (b * g0 - a * g1) * scale
  const held1 = within(free1, low1, high1)
  const held0 = within(free0, low0, high0)

  if (held0 === free0 && held1 === free1) {
    work[STEP] = free0
    work[STEP + 1] = free1
    work[FREE_INVERSE] = c * scale
    work[FREE_INVERSE + 1] = -b * scale
    work[FREE_INVERSE + 2] = a * scale
    return
  }

  // The minimum lies on an edge that the free minimum is beyond. Try the acceleration's, which is the usual one.
  work[FREE_INVERSE + 1] = 0
  if (held1 !== free1) {
    const inverse = 1 / a
    const best0 = -(b * held1 + g0) * inverse
    const step0 = within(best0, low0, high0)
    if (step0 === best0 || (b * step0 + c * held1 + g1) * (free1 - held1) <= 0) {
      work[STEP] = step0
      work[STEP + 1] = held1
      work[FREE_INVERSE] = step0 === best0 ? inverse : 0
      work[FREE_INVERSE + 2] = 0
      return
    }
  }
  const best1 = -(b * held0 + g1) / c
  work[STEP] = held0
  work[STEP + 1] = within(best1, low1, high1)
  work[FREE_INVERSE] = 0
  work[FREE_INVERSE + 2] = work[STEP + 1] === best1 ? 1 / c : 0
}
