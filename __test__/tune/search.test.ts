import { expect, test } from 'vitest'
import { Random } from '../../ts/common/random.ts'
import { PRESET_NAMES, PRESETS } from '../../ts/lane/presets.ts'
import { builtInCircuit } from '../../ts/sim/lake/circuits.ts'
import { STANDARD_LAKE } from '../../ts/sim/lake/simulation.ts'
import { Cma } from '../../ts/tune/cma.ts'
import { knobsOf, readKnob, valuesAt, withValues } from '../../ts/tune/knobs.ts'
import { search } from '../../ts/tune/search.ts'
import { drive } from '../../ts/tune/trials.ts'

test("CMA-ES follows Rosenbrock's curved valley to its minimum", () => {
  const valley = (p) => p.slice(1).reduce((sum, next, i) => sum + 100 * (next - p[i] ** 2) ** 2 + (1 - p[i]) ** 2, 0)
  const cma = new Cma([0, 0, 0, 0], 0.5, 12, new Random(1))
  for (let generation = 0; generation < 250; generation++) cma.tell(cma.ask().map(valley))
  for (const value of cma.mean) expect(value).toBeCloseTo(1, 4)
})

test.each(PRESET_NAMES)('every point of the search of %s is valid settings within the bounds', (preset) => {
  const knobs = knobsOf(PRESETS[preset])
  for (const [position, bound] of [
    [-1e4, 'low'],
    [1e4, 'high'],
  ]) {
    const lane = withValues(
      PRESETS[preset],
      valuesAt(
        knobs,
        knobs.map(() => position),
      ),
    )
    expect(knobs.map(({ name }) => readKnob(lane, name))).toEqual(knobs.map((knob) => knob[bound]))
  }
})

/** A search in a made-up world, where a lap takes 1,000 m over the target speed unless `judge` says otherwise. */
function searchIn(judge, options = {}) {
  const start = PRESETS.classic
  const outcome = (lane, trial) => ({
    progress: 1,
    lapSeconds: 1000 / lane.targetSpeed,
    maxOffset: 0,
    rmsSteeringStep: 0,
    ...judge(lane, trial),
  })
  const drive = async (lane, trials) => trials.map((trial) => outcome(lane, trial))
  return search({ start, knobs: knobsOf(start), seed: 1, generations: 15, drive, ...options })
}

test('the result holds for the weakest car, and is compared on seeds that the search never met', async () => {
  const seeds = { true: new Set(), false: new Set() }
  const { better } = await searchIn(({ targetSpeed }, { seed, variant, hasMargin }) => {
    seeds[hasMargin].add(seed)
    return { progress: variant === 1 && targetSpeed > 30 ? 0.5 : 1 }
  })
  expect(better.targetSpeed).toBeGreaterThan(28)
  expect(better.targetSpeed).toBeLessThanOrEqual(30)
  expect([...seeds.false].filter((seed) => !seeds.true.has(seed))).toHaveLength(20)
})

test.each([
  ['leaves the road', { progress: 0.5 }],
  ['is slower', { lapSeconds: 99 }],
])('a winner of the search that %s on new seeds is not offered', async (_, outcome) => {
  const found = await searchIn((lane, { hasMargin }) => (hasMargin || lane === PRESETS.classic ? {} : outcome))
  expect(found).toMatchObject({ better: null, after: { runs: 20 } })
})

test('a start that leaves the road is led back to it, even at a slower pace', async () => {
  const { before, after, better } = await searchIn(({ targetSpeed }) => ({ progress: Math.min(1, 12 / targetSpeed) }))
  expect([before.incidents, after.incidents, better.targetSpeed <= 12]).toEqual([20, 0, true])
})

test('a search that is stopped keeps its best so far', async () => {
  const stop = new AbortController()
  const found = await searchIn(() => ({}), { stop: stop.signal, onProgress: (done) => done === 2 && stop.abort() })
  expect([found.generations, found.better.targetSpeed > 22]).toEqual([2, true])
})

test('the margin fails a car that stays on the road but near its edge', () => {
  const proving = { world: { ...STANDARD_LAKE, track: builtInCircuit('oval') }, isForAnyTrack: false }
  const lane = { ...PRESETS.classic, targetCte: 2 }
  const [plain, strict] = [false, true].map((hasMargin) => drive(proving, lane, { variant: 0, seed: 1, hasMargin }))
  expect([plain.progress, plain.maxOffset > 2, strict.progress < 1]).toEqual([1, true, true])
})
