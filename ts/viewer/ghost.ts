// Compares a run with another. The ghost's car races ours by the clock, and its values are those at our place, so that
// the plots show the same bend however far apart the two cars are.
import { GHOSTS_AN_ANSWER, type Ghost, type GhostSource } from './api.ts'
import { type Lap, lastNotAbove } from './lap.ts'
import { FINE, roundedAll } from './rounding.ts'

export interface Field {
  laps: Lap[]
  /** When the settings changed, in order. */
  changes: number[]
  /** The laps of a second recording. */
  file: Lap[]
  /** Two cars this near, in m, are at the same place. */
  reach: number
}

/** The lap to compare with, the times at which the two cars set off level, and when the ghost must vanish. */
interface Race {
  rival: Lap
  start: number
  rivalStart: number
  rivalEnd: number
}

/** A recording of some laps ends a frame short of the line, so this share of a lap counts as one. */
const FULL_LAP = 0.95

/** A ghost for each sample later than `after` and up to `until` that has one. */
export function ghostsBetween(field: Field, source: GhostSource, after: number, until: number): Ghost[] {
  const ghosts: Ghost[] = []
  let covered = 0
  for (const [number, lap] of field.laps.entries()) {
    // A whole lap shares its last sample with the next, and the sample before it too.
    const count = lap.times.length - Number(lap.isWhole)
    for (let index = lastNotAbove(lap.times, after); index < count && lap.times[index] <= until; index++) {
      const time = lap.times[index]
      if (time <= after || time < lap.start.time) continue
      if (++covered > GHOSTS_AN_ANSWER) return ghosts
      const race = RACES[source](field, number, index)
      if (race) ghosts.push(ghostOf(race, lap, index, field.reach))
    }
  }
  return ghosts
}

const fromTheLine = (lap: Lap, rival: Lap | undefined): Race | undefined =>
  rival && {
    rival,
    start: lap.start.time,
    rivalStart: rival.start.time,
    // A run that ended, perhaps off the road, leaves its car where it stopped.
    rivalEnd: rival.isWhole ? rival.end : Number.POSITIVE_INFINITY,
  }

const RACES: Record<GhostSource, (field: Field, number: number, index: number) => Race | undefined> = {
  lap: ({ laps }, number) => fromTheLine(laps[number], laps[number - 1]),
  change: beforeTheChange,
  file: ({ laps, file }, number) => {
    const { connection } = laps[number].start
    const earlier = number - laps.findIndex((lap) => lap.start.connection === connection)
    const lastFull = file.findLastIndex((lap) => lap.metres >= FULL_LAP * file[0].metres)
    return fromTheLine(laps[number], file[Math.min(earlier, lastFull)])
  },
}

/** The last time that the car passed this place before the latest change. */
function beforeTheChange({ laps, changes, reach }: Field, number: number, index: number): Race | undefined {
  const lap = laps[number]
  const change = changes.findLast((time) => time <= lap.times[index])
  if (change === undefined) return undefined
  const changedIn = laps.findLastIndex(({ start }) => start.time < change)
  const passedAt = (rival: Lap, at: number): number | undefined => {
    const match = rival.indexAtPlace(lap, at, reach)
    return match === undefined ? undefined : rival.at(match).time
  }
  if (changedIn === number) {
    const race = fromTheLine(lap, laps[number - 1])
    const rivalStart = race && passedAt(race.rival, lap.indexAtTime(change))
    return race && rivalStart !== undefined ? { ...race, start: change, rivalStart } : undefined
  }
  const race = fromTheLine(lap, laps[changedIn])
  if (!race || race.rival.end <= change) return race
  if ((passedAt(race.rival, index) ?? Number.POSITIVE_INFINITY) <= change) return { ...race, rivalEnd: change }
  return laps[changedIn - 1]?.isWhole ? fromTheLine(lap, laps[changedIn - 1]) : undefined
}

function ghostOf({ rival, start, rivalStart, rivalEnd }: Race, lap: Lap, index: number, reach: number): Ghost {
  const time = lap.times[index]
  const rivalTime = rivalStart + time - start
  const { x, y, psi } = rival.at(rival.indexAtTime(rivalTime))
  const match = rival.indexAtPlace(lap, index, reach)
  const here = match === undefined ? undefined : roundedAll(rival.at(match), FINE)
  return {
    time,
    name: rival.start.name,
    car: rivalTime <= rivalEnd ? roundedAll({ x, y, psi }, FINE) : undefined,
    here,
    lead: here && rivalTime - here.time,
  }
}
