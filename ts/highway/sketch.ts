// Turns a decision, which is in road coordinates, into lines on the map for a view from above.
import type { Points } from '../geometry/frame.ts'
import type { Frenet, Road } from '../geometry/road.ts'
import { mix } from '../geometry/scalar.ts'
import { pointsOf } from './motion.ts'
import type { Candidate, HighwayDecision, Hypothesis, Prediction } from './types.ts'

export interface DecisionSketch {
  candidates: (Omit<Candidate, 'shape'> & { line: Points })[]
  /** Each line starts at the car. */
  predictions: { id: number; lane: number; probability: number; line: Points }[]
}

/** s from now of each point of a prediction's line, and s that another car is drawn as taking to change lane. */
const TIMES = [0, 0.75, 1.5, 2.25, 3]
const CHANGE_TIME = 2.25
/** Hypotheses less likely than this would only clutter the view. */
const LEAST_PROBABILITY = 0.05

export function sketchDecision(road: Road, { candidates, predictions }: HighwayDecision): DecisionSketch {
  const lineOf = (places: Frenet[]): Points => pointsOf(places.map(({ s, d }) => road.toMap(s, d)))
  const courseOf = ({ s, d, speed }: Prediction, hypothesis: Hypothesis): Frenet[] =>
    TIMES.map((time) => ({ s: s + speed * time, d: mix(d, hypothesis.d, Math.min(1, time / CHANGE_TIME)) }))
  return {
    candidates: candidates.map(({ shape, ...candidate }) => ({ ...candidate, line: lineOf(shape) })),
    predictions: predictions.flatMap((car) =>
      car.hypotheses
        .filter(({ probability }) => probability >= LEAST_PROBABILITY)
        .map((one) => ({ id: car.id, lane: one.lane, probability: one.probability, line: lineOf(courseOf(car, one)) })),
    ),
  }
}
