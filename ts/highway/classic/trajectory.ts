// The classic trajectory: a cubic spline in the car's frame, through the end of the previous path and three anchors.
import { type Point, type Pose, toCarFrame, toMapFrame } from '../../geometry/frame.ts'
import type { Road } from '../../geometry/road.ts'
import { norm } from '../../geometry/scalar.ts'
import { Spline } from '../../geometry/spline.ts'
import { centreOf, LANES_MOVED, type Lanes } from '../lanes.ts'
import { STEP } from '../limits.ts'
import { pointsOf } from '../motion.ts'
import type { HighwayState } from '../types.ts'

/** For a move of 0, 1 and 2 lanes: how far ahead the anchors lie, in m when slow and otherwise in s, and the lanes moved. */
const ANCHORS = [
  { metres: [30, 60, 90], seconds: [1.5, 3, 4.5], moved: [0, 0, 0] },
  { metres: [60, 80, 100], seconds: [2.5, 4, 5], moved: [1, 1, 1] },
  { metres: [60, 80, 120], seconds: [2.5, 4, 6], moved: [1, 1, 2] },
]
/** m/s. */
const SLOW = 5
/** m. From the right lane's centre, the simulator's own measure puts the car off the road in two bends. */
const RIGHT_LANE_INSET = 0.3
/** m. Points nearer than this give no direction. */
const LEAST_SPACING = 1e-4

export function anchorsOf(
  state: HighwayState,
  s: number,
  lane: number,
  speed: number,
  road: Road,
  lanes: Lanes,
): Point[] {
  const { metres, seconds, moved } = ANCHORS[Math.abs(LANES_MOVED[state])]
  return moved.map((count, i) => {
    const to = lane + count * Math.sign(LANES_MOVED[state])
    const d = centreOf(to, lanes) - (to === lanes.lanes - 1 ? RIGHT_LANE_INSET : 0)
    return road.toMap(s + (speed < SLOW ? metres[i] : seconds[i] * speed), d)
  })
}

/** The end of the previous path and the direction there, with the distance back to the point before, in m. */
export interface Joint extends Pose {
  spacing: number
}

/** `psi` serves where the path is too short or too still to have a direction. */
export function jointOf(car: Point, previous: Point[], psi: number): Joint {
  const end = previous.at(-1) ?? car
  const before = previous.at(-2) ?? car
  const spacing = norm(end.x - before.x, end.y - before.y)
  if (spacing < LEAST_SPACING) return { x: end.x, y: end.y, psi, spacing: 1 }
  return { x: end.x, y: end.y, psi: Math.atan2(end.y - before.y, end.x - before.x), spacing }
}

/** `count` points that go on from `joint` through `anchors`, at `speed`. */
export function sampleSpline(joint: Joint, anchors: Point[], speed: number, count: number): Point[] {
  const local = toCarFrame(pointsOf(anchors), joint)
  const knots = [-joint.spacing, 0]
  const values = [0, 0]
  local.x.forEach((x, i) => {
    // In a hairpin a far anchor turns back, and y is no longer a function of x.
    if (x < knots[knots.length - 1] + 1) return
    knots.push(x)
    values.push(local.y[i])
  })
  const spline = Spline.natural(knots, values)
  const samples = { x: [] as number[], y: [] as number[] }
  let x = 0
  for (let i = 0; i < count; i++) {
    x += (speed * STEP) / norm(1, spline.slope(x + (speed * STEP) / 2))
    samples.x.push(x)
    samples.y.push(spline.value(x))
  }
  const map = toMapFrame(samples, joint)
  return map.x.map((mapX, i) => ({ x: mapX, y: map.y[i] }))
}
