import fc from 'fast-check'

export const holds = (property, numRuns = 200) => fc.assert(property, { seed: 1, numRuns })

/** Evenly spread, unlike fc.double, which favours tiny numbers. */
export const between = (low, high) => fc.integer({ min: 0, max: 1e6 }).map((i) => low + ((high - low) * i) / 1e6)

/** Whether every number anywhere in a value is finite. */
export const isAllFinite = (value) =>
  typeof value === 'object' && value !== null
    ? Object.values(value).every(isAllFinite)
    : typeof value !== 'number' || Number.isFinite(value)
