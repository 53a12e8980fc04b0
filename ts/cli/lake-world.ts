// The flags that choose the lake simulator's track and car.

import { existsSync } from 'node:fs'
import type { Command } from 'commander'
import { fileError } from '../files/text.ts'
import { CAR_WIDTH, type Track } from '../geometry/track.ts'
import { STANDARD_CAR } from '../sim/lake/car.ts'
import { Circuit } from '../sim/lake/circuit.ts'
import { builtInCircuit, CIRCUIT_NAMES, isCircuitName } from '../sim/lake/circuits.ts'
import { type LakeWorld, STANDARD_LAKE } from '../sim/lake/simulation.ts'
import { milliseconds, numberFrom, seedOption } from './flags.ts'
import { nearOrigin } from './near-origin.ts'
import { addPathFlags, loadTrack, type PathFlags } from './path-flags.ts'
import { say } from './terminal.ts'

export interface LakeWorldFlags extends PathFlags {
  track: string
  seed: number
  grip: number
  lag: number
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

export function addLakeWorldFlags(command: Command): Command {
  command.option('--track <file>', `a track file, or one of ${CIRCUIT_NAMES.join(', ')}`, 'lakeside')
  return addPathFlags(command)
    .addOption(seedOption())
    .option('--grip <m/s²>', "the tyres' grip", numberFrom(1, 100), STANDARD_CAR.grip)
    .option('--lag <s>', "the car's yaw lag", numberFrom(0, 2), STANDARD_CAR.lag)
    .option('--power <m/s²>', 'acceleration at full throttle', numberFrom(0.5, 20), STANDARD_CAR.power)
    .option('--delay <ms>', 'time until a command acts (default: --latency, or 100)', milliseconds)
    .option('--jitter <ms>', 'most random time added to that', milliseconds, 1000 * STANDARD_LAKE.jitter)
}

export function lakeWorldFrom(flags: LakeWorldFlags, laps: number): LakeWorld {
  const { seed, grip, lag, power } = flags
  const delay = (flags.delay ?? flags.latency ?? 1000 * STANDARD_LAKE.delay) / 1000
  return { track: trackNamed(flags.track, flags), laps, seed, grip, lag, power, delay, jitter: flags.jitter / 1000 }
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
