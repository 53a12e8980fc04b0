// Multiply to reach SI, divide to leave it.

/** One mile an hour, in m/s. */
export const MPH = 0.44704
/** One mile, in m. */
export const MILE = 1609.344
/** One degree, in rad. */
export const DEGREE = Math.PI / 180
