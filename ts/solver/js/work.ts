// Slots of the small Float64Array through which the solver's parts pass numbers. V8 would put a fraction on the heap to
// pass it as an argument or a result.

/** Inputs of the sweep and the rollout. */
export const DAMPING = 0
export const SHARE = 1
/** Their results. */
export const EXPECTED_GAIN = 2
export const ROLLED_COST = 3
/** The steering's box at the first step, which the steering rate may narrow. */
export const FIRST_LOW = 4
export const FIRST_HIGH = 5

/** A box-limited quadratic in the two controls: the Hessian's three entries, the gradient, and the box. */
export const HESSIAN = 6
export const GRADIENT = 9
export const BOX_LOW = 11
export const BOX_HIGH = 13
/** Its minimum, and the three entries of the Hessian's inverse over the controls that are free there. */
export const STEP = 15
export const FREE_INVERSE = 17

export const WORK_LENGTH = 20

/** The feedback of one step: for each control, the step, then the gains by state and by previous control. */
export const FEEDBACK = 18
