// The flags that choose the lake simulator's track and car.

import { existsSync } from 'node:fs'
import { type Command, Option } from 'commander'
import { fileError } from '../files/text.ts'
import { CAR_WIDTH, type Track } from '../geometry/track.ts'
import { STANDARD_CAR } from '../sim/lake/car.ts'
import { Circuit } from '../sim/lake/circuit.ts'
import { builtInCircuit, CIRCUIT_NAMES, isCircuitName } from '../sim/lake/circuits.ts'
import { CAR_NAMES, type LakeWorld, STANDARD_LAKE } from '../sim/lake/simulation.ts'
import { TYRE_CAR } from '../sim/lake/tyre-car.ts'
import { milliseconds, numberFrom, seedOption } from './flags.ts'
import { nearOrigin } from './near-origin.ts'
import { addPathFlags, loadTrack, type PathFlags } from './path-flags.ts'
import { say } from './terminal.ts'

export interface LakeWorldFlags extends PathFlags {
  track: string
  seed: number
  car: LakeWorld['car']
  noise?: number
  grip?: number
  lag?: number
  power: number
  delay?: number
  latency?: number
  jitter: number
}

/** The loop's length, in m. The car's tightest circle is about 40 m round. */
const SHORTEST_LOOP = 50
const LONGEST_LOOP = 1_000_000
/** F1TENTH's tracks are real circuits at a tenth of their size. */
const MODEL_SCALE = 10

const defaults = (udacity: number, tyres: number): string => `(default: ${udacity}, or ${tyres} with tyres)`

export function addLakeWorldFlags(command: Command): Command {
  command.option('--track <file>', `a track file, or one of ${CIRCUIT_NAMES.join(', ')}`, 'lakeside')
  return addPathFlags(command)
    .addOption(seedOption())
    .addOption(
      new Option('--car <name>', "Udacity's, or one with tyres that slide").choices(CAR_NAMES).default('udacity'),
    )
    .option('--noise <factor>', `the sensors' noise ${defaults(0, 1)}`, numberFrom(0, 10))
    .option('--grip <m/s²>', `the tyres' grip ${defaults(STANDARD_CAR.grip, TYRE_CAR.grip)}`, numberFrom(1, 100))
    .option('--lag <s>', `the steering's lag ${defaults(STANDARD_CAR.lag, TYRE_CAR.lag)}`, numberFrom(0, 2))
    .option('--power <m/s²>', 'acceleration at full throttle', numberFrom(0.5, 20), STANDARD_CAR.power)
    .option('--delay <ms>', 'time until a command acts (default: --latency, or 100)', milliseconds)
    .option('--jitter <ms>', 'most random time added to that', milliseconds, 1000 * STANDARD_LAKE.jitter)
}

export function lakeWorldFrom(flags: LakeWorldFlags, laps: number): LakeWorld {
  const usual = flags.car === 'tyres' ? { ...TYRE_CAR, noise: 1 } : STANDARD_LAKE
  const { seed, car, noise = usual.noise, grip = usual.grip, lag = usual.lag, power } = flags
  const delay = (flags.delay ?? flags.latency ?? 1000 * STANDARD_LAKE.delay) / 1000
  return {
    track: trackNamed(flags.track, flags),
    laps,
    seed,
    car,
    noise,
    grip,
    lag,
    power,
    delay,
    jitter: flags.jitter / 1000,
  }
}

function trackNamed(name: string, flags: PathFlags): Track {
  if (isCircuitName(name)) return builtInCircuit(name)
  if (!existsSync(name)) {
    throw fileError(name, undefined, `There is no such file. Name a file, or one of ${CIRCUIT_NAMES.join(', ')}.`)
  }
  const given = loadTrack(name, flags)
  const { track, length } = new Circuit(nearOrigin(flags.scale === undefined ? atFullSize(given) : given))
  if (length >= SHORTEST_LOOP && length <= LONGEST_LOOP) return track
  const range = `from ${SHORTEST_LOOP} m to ${LONGEST_LOOP / 1000} km`
  throw fileError(
    name,
    undefined,
    `The loop is ${length.toPrecision(3)} m long, not ${range}. Add --scale, or use roadhold drive path.`,
  )
}

function atFullSize(track: Track): Track {
  const { x, y, widths } = track
  if (!widths) return track
  const usualWidth = Float64Array.from(x, (_, i) => widths.left[i] + widths.right[i]).sort()[x.length >> 1]
  if (usualWidth > CAR_WIDTH) return track
  say(`The road is narrower than the car, so it is taken for a 1:${MODEL_SCALE} model and driven at full size.`)
  const scaled = (values: number[]): number[] => values.map((value) => value * MODEL_SCALE)
  return { x: scaled(x), y: scaled(y), widths: { left: scaled(widths.left), right: scaled(widths.right) } }
}
