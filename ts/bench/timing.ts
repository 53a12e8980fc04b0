// Times calls one by one, so that tails show and no problem is repeated until the processor has learnt it. The clock's
// own cost, some tens of nanoseconds, is left in.

export interface Spread {
  /** In µs. */
  median: number
  p99: number
}

export function quantile(values: ArrayLike<number>, share: number): number {
  return Float64Array.from(values).sort()[Math.round(share * (values.length - 1))]
}

export const spreadOf = (times: number[]): Spread => ({ median: quantile(times, 0.5), p99: quantile(times, 0.99) })

/** Calls `act` on each input in turn, and returns the times in µs. */
export function timeEach<Input>(inputs: readonly Input[], act: (input: Input) => unknown): number[] {
  return inputs.map((input) => {
    const start = performance.now()
    act(input)
    return 1000 * (performance.now() - start)
  })
}

/**
 * Runs the contestants by turns, so that a busy moment hits all alike. Each returns the times of one pass. The first
 * quarter of the time, and at least one round, warms the compiler up and is not counted.
 */
export function interleave(contestants: (() => number[])[], seconds: number): number[][] {
  const roundsFor = (share: number): number[][] => {
    const passes = contestants.map((): number[][] => [])
    const end = performance.now() + 1000 * seconds * share
    do for (const [i, pass] of contestants.entries()) passes[i].push(pass())
    while (performance.now() < end)
    return passes.map((times) => times.flat())
  }
  roundsFor(0.25)
  return roundsFor(0.75)
}
