// Makes a file's path fit to drive, and finds a car that suits it.
import { Route } from '../../follow/route.ts'
import type { Curve } from '../../geometry/curve.ts'
import type { Path } from '../../geometry/path.ts'
import { gapBetween, gapsOf, turnAt } from '../../geometry/thinning.ts'
import { USUAL_WHEELBASE, vehicleOfSize } from '../../geometry/vehicle.ts'

type KnownPath = Path & { closed: boolean }

/** In m: a car, a kart or a robot, and the models of 1:8 to 1:10, 1:18, 1:43 and 1:100. */
const WHEELBASES = [USUAL_WHEELBASE, 1, 0.33, 0.16, 0.06, 0.025]
/** In wheelbases: the least extent of a path, and the longest path that tight bends may give to a smaller car. */
const [LEAST_EXTENT, LONGEST] = [5, 20_000]
/** In m. A full-size car keeps to a lane, and a smaller one has a track of this many times its width. */
const [NARROWEST_LANE, MODEL_ROOM] = [2.5, 4]
/** In wheelbases, to each side of a place. */
const BEND_REACH = 1.5

/** In wheelbases. A shorter step may be a standing car's jitter. */
const JITTER = 0.1
/** In m: the furthest that a log's position strays by itself. */
const WANDER = 6
/** A car stands if it covers less than this share of the log's usual step in a second. */
const STANDING = 0.05
/** In rad: a turn on the spot that goes back, and one that goes back the very same way. */
const [BACK, CUSP] = [1.75, 2.6]
/** In m/s for a car of the usual size. A log's speeds near a stop are far lower, and the car would never leave it. */
const CRAWL = 0.5
/** A cap that is none, in m/s. */
const UNCAPPED = 1000

/** The largest of the usual cars that fits the road and can steer its bends. */
export function suitedWheelbase(path: KnownPath): number {
  const { x, y, widths } = path
  const range = (values: number[]): number =>
    values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b))
  const extent = Math.max(range(x), range(y))
  const road = widths && Float64Array.from(x, (_, i) => widths.left[i] + widths.right[i]).sort()[x.length >> 1]
  const needs = (wheelbase: number): number =>
    wheelbase === USUAL_WHEELBASE ? NARROWEST_LANE : MODEL_ROOM * vehicleOfSize(wheelbase).width
  const fitting = WHEELBASES.filter(
    (wheelbase) => extent >= LEAST_EXTENT * wheelbase && (!road || road >= needs(wheelbase)),
  )
  for (const wheelbase of fitting) {
    const route = new Route(drivable(path, wheelbase).path, wheelbase, { endSpeed: 0 })
    if (route.length > LONGEST * wheelbase) break
    if (route.runs.every(({ curve }) => canSteer(curve, wheelbase))) return wheelbase
  }
  return fitting[0] ?? WHEELBASES[WHEELBASES.length - 1]
}

/** Bends are measured over a few wheelbases, as a car rides over a log's small kinks. */
function canSteer(curve: Curve, wheelbase: number): boolean {
  const reach = BEND_REACH * wheelbase
  const sharpest = (reach * Math.tan(vehicleOfSize(wheelbase).maxSteering)) / wheelbase
  for (let s = 0; s < curve.length; s += wheelbase / 2) {
    const around = [s - reach, s, s + reach].map((place) => curve.at(place))
    if (Math.abs(turnAt({ x: around.map(({ x }) => x), y: around.map(({ y }) => y) }, 0, 1, 2)) > sharpest) return false
  }
  return true
}

/** A logged path without its jitter, with its reversing declared, and with no speed too low to arrive at. */
export function drivable(given: KnownPath, wheelbase: number): { path: KnownPath; notes: string[] } {
  const notes: string[] = []
  const kept = steadyPoints(given, wheelbase)
  const pick = (values: number[]): number[] => kept.map((i) => values[i])
  const { x, y, closed, widths } = given
  const path: KnownPath = { x: pick(x), y: pick(y), closed }
  if (widths) path.widths = { left: pick(widths.left), right: pick(widths.right) }
  if (given.speed) {
    const crawl = Math.min(
      CRAWL * Math.sqrt(wheelbase / USUAL_WHEELBASE),
      given.speed.reduce((top, speed) => Math.max(top, Math.abs(speed)), 0) / 2,
    )
    path.speed = pick(given.speed).map((speed) => Math.sign(speed) * Math.max(crawl, Math.abs(speed)))
  }
  if (given.speed?.some((speed) => speed < 0)) return { path, notes }

  const count = kept.length
  const isCusp = (i: number): boolean => i > 0 && i < count - 1 && Math.abs(turnAt(path, i - 1, i, i + 1)) > CUSP
  const cusps = kept.filter((_, i) => isCusp(i)).length
  if (cusps === 0) return { path, notes }
  let direction = 1
  path.speed = kept.map((_, i) => {
    if (isCusp(i)) direction = -direction
    return direction * (path.speed?.[i] ?? UNCAPPED)
  })
  notes.push(`The path doubles back ${cusps === 1 ? 'once' : `${cusps} times`}, and the car changes direction there.`)
  return { path, notes }
}

/** The indices of the points that are left when those of a standing car, and short steps back, are dropped. */
function steadyPoints(path: KnownPath, wheelbase: number): number[] {
  const { speed, closed } = path
  const last = path.x.length - 1
  const usual = gapsOf(path).sort()[Math.floor(0.75 * last)]
  // A GPS receiver wanders by metres, whatever the size of the car.
  const wander = Math.max(wheelbase, Math.min(WANDER, 1.5 * usual))
  const turnsBack = (i: number): boolean => i > 0 && i < last && Math.abs(turnAt(path, i - 1, i, i + 1)) > BACK
  // A cusp turns back once, and the points of a standing car do so again and again.
  const isTangled = (i: number): boolean => [-4, -3, -2, -1, 0, 1, 2, 3, 4].filter((k) => turnsBack(i + k)).length > 1
  const stands = (i: number): boolean => speed !== undefined && Math.abs(speed[i]) < STANDING * usual
  const kept = [0]
  for (let i = 1; i <= last; i++) {
    const [before, at] = [kept.at(-2), kept[kept.length - 1]]
    const gap = gapBetween(path, at, i)
    const turnsAt = (point: number): boolean =>
      speed !== undefined && before !== undefined && speed[point] * speed[before] < 0
    const isSlip = before !== undefined && !turnsAt(at) && gap < wander && Math.abs(turnAt(path, before, at, i)) > BACK
    // A stop, a cusp and the end keep their places, in exchange for the point before them.
    const isLandmark =
      (i === last && !closed) ||
      (speed !== undefined && Math.sign(speed[i]) !== Math.sign(speed[at]) && speed[at] !== 0)
    const isJitter = gap < JITTER * wheelbase || (gap < wander && ((stands(at) && stands(i)) || isTangled(i)))
    if (!isJitter && !isSlip) kept.push(i)
    else if (isLandmark && !isSlip && before !== undefined && speed?.[at] !== 0 && !turnsAt(at))
      kept[kept.length - 1] = i
  }
  if (closed && gapBetween(path, 0, kept[kept.length - 1]) < JITTER * wheelbase) kept.pop()
  return kept.length >= (closed ? 3 : 2) ? kept : path.x.map((_, i) => i)
}
