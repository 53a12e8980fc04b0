// The highway planner's panel: its state, and each candidate with why it was or was not taken.
import type { HighwaySnapshot } from '../api.ts'
import { byId, make, setText } from './dom.ts'

const STATES: Record<string, string> = {
  KL: 'Keep lane',
  LCL: 'Change left',
  LCR: 'Change right',
  PLCL: 'Two lanes left',
  PLCR: 'Two lanes right',
}

export function showPlanner({ state, lane, targetLane, candidates }: HighwaySnapshot): void {
  const lanes = lane === targetLane ? `in lane ${lane}` : `lane ${lane} → ${targetLane}`
  setText(byId('state'), `${STATES[state] ?? state} (${state}), ${lanes}`)
  // In the order of the road, so that a row stays put while its verdict changes.
  const rows = candidates
    .toSorted((a, b) => a.lane - b.lane)
    .map(({ state, lane, cost, rejected }) => {
      const cells = [`${state}, lane ${lane}`, cost?.toFixed(Math.abs(cost) < 100 ? 1 : 0) ?? '–', rejected ?? 'chosen']
      return make('tr', rejected === null ? 'chosen' : '', ...cells.map((cell) => make('td', '', cell)))
    })
  byId('candidates').replaceChildren(...rows)
}
