export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value))

/** The same place on a loop of length `period`, from 0 up to `period`. */
export const wrap = (value: number, period: number): number => ((value % period) + period) % period

/** The same direction, from −π to π. */
export const wrapAngle = (angle: number): number => angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI))

export const mix = (from: number, to: number, share: number): number => from + (to - from) * share

/** The length of a vector. Math.hypot guards against overflow, and is many times slower for it. */
export const norm = (x: number, y: number): number => Math.sqrt(x * x + y * y)
