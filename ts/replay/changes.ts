// A live change of the settings, in a few words.
import type { FollowerSettings } from '../follow/settings.ts'
import { MPH } from '../geometry/units.ts'
import { isAdaptive, type LaneSettings } from '../lane/settings.ts'
import type { Settings } from '../settings.ts'

/** Empty if nothing has changed. */
export function describeChange(before: Settings, after: Settings): string {
  if (before.lane.preset !== after.lane.preset) return `preset ${after.lane.preset}`
  const old = phrasesOf(before)
  const changed = phrasesOf(after).filter((phrase, i) => phrase !== old[i])
  if (changed.length === 1) return changed[0]
  return JSON.stringify(before) === JSON.stringify(after) ? '' : 'settings changed'
}

const mph = (speed: number): string => `${(speed / MPH).toFixed(0)} mph`

const phrasesOf = ({ lane, highway, path }: Settings): string[] => [
  isAdaptive(lane) ? `speed cap ${mph(lane.maxSpeed)}` : `target ${mph(lane.targetSpeed)}`,
  isAdaptive(lane) ? '' : `compensation ${lane.compensation}`,
  ...solvePhrases(lane),
  `speed cap ${mph(highway.maxSpeed)}`,
  highway.timeGap === null ? 'usual time gap' : `time gap ${highway.timeGap} s`,
  ...(path ? [`speed cap ${Number(path.maxSpeed.toPrecision(3))} m/s`, ...solvePhrases(path)] : []),
  ...Object.entries((isAdaptive(lane) ? undefined : lane.model?.parameters) ?? {}).map(
    ([name, value]) => `${name} ${value}`,
  ),
]

const solvePhrases = ({ steps, dt, latency, weights }: LaneSettings | FollowerSettings): string[] => [
  `N ${steps}`,
  `dt ${dt} s`,
  latency === null ? 'compensate as measured' : `compensate ${Math.round(1000 * latency)} ms`,
  ...Object.entries(weights).map(([name, value]) => `${name} weight ${value}`),
]
