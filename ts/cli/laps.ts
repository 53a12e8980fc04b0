// A drive's laps in its summary, each credited to the presets that drove it.
import type { RunResult } from './run.ts'

type History = RunResult<unknown>['history']

const MOST_LAPS_LISTED = 10

/** The presets that were in force for some of the time from `start` to `end`, in order. */
export function presetsBetween(history: History, start: number, end: number): string[] {
  const inForce = history.filter(({ time }, i) => time < end && (history[i + 1]?.time ?? end) > Math.max(start, time))
  const presets = (inForce.length > 0 ? inForce : history.slice(-1)).map(({ settings }) => settings.lane.preset)
  return presets.filter((preset, i) => preset !== presets[i - 1])
}

/** A lap in which the preset changed has each, as in "steady+race". */
export function presetsByLap(lapSeconds: number[], history: History): string[] {
  let end = 0
  return lapSeconds.map((seconds) => {
    end += seconds
    return presetsBetween(history, end - seconds, end).join('+')
  })
}

/** A row for each run of laps under the same preset. */
export function lapRows(lapSeconds: number[], presets?: string[]): string[][] {
  const starts = lapSeconds.flatMap((_, i) => (i === 0 || presets?.[i] !== presets?.[i - 1] ? [i] : []))
  return starts.map((start, k) => [
    k === 0 ? 'Lap times' : '',
    `${listLaps(lapSeconds.slice(start, starts[k + 1]))}${presets ? ` with ${presets[start]}` : ''}`,
  ])
}

function listLaps(lapSeconds: number[]): string {
  const seconds = (time: number): string => `${time.toFixed(2)} s`
  if (lapSeconds.length <= MOST_LAPS_LISTED) return lapSeconds.map(seconds).join(', ')
  const flying = lapSeconds.slice(1).sort((a, b) => a - b)
  return `first ${seconds(lapSeconds[0])}, then ${seconds(flying[0])} to ${seconds(flying[flying.length - 1])}`
}
