// What the simulated car reports, with the faults of Udacity's simulator.

import type { Points } from '../../geometry/frame.ts'
import type { Frenet, Road } from '../../geometry/road.ts'
import { wrap } from '../../geometry/scalar.ts'
import { MPH } from '../../geometry/units.ts'
import type { HighwayTelemetry, SensedCar } from '../../highway/types.ts'
import type { Driver } from './driver.ts'
import type { Vehicle } from './vehicle.ts'

/** m before the seam within which other cars are reported at s = 0, d = 0. */
const SEAM_FAULT = 12
/** Where cars that are out of play are parked: m to the right of the road, and m from one to the next. */
const CAR_PARK_D = -280
const CAR_PARK_SPACING = 4

/** The simulator measures d from the straight pieces between waypoints, not from the smooth road. */
export const judgedOffset = (road: Road, { s, d }: Frenet): number => d + road.bulge(s)

const asJudged = (road: Road, place: Frenet): Frenet => ({
  s: road.closed ? wrap(place.s, road.length) : place.s,
  d: judgedOffset(road, place),
})

/** A car that is younger than `sinceLastFrame` seconds is in its first frame. Udacity's frames have no outlines. */
export function telemetryOf(
  road: Road,
  ego: Vehicle & { remainingPath: Points },
  fleet: (Driver | undefined)[],
  sinceLastFrame: number,
  withOutlines = false,
): HighwayTelemetry {
  const previousPath = ego.remainingPath
  const last = previousPath.x.length - 1
  return {
    x: ego.x,
    y: ego.y,
    psi: ego.psi,
    speed: ego.speed,
    ...asJudged(road, ego),
    previousPath,
    pathEnd: last < 0 ? { s: 0, d: 0 } : asJudged(road, road.toFrenet(previousPath.x[last], previousPath.y[last])),
    cars: fleet.map((car, id) => (car ? rowOf(car, road, sinceLastFrame, withOutlines) : parked(id, road))),
  }
}

function rowOf(car: Driver, road: Road, sinceLastFrame: number, withOutlines: boolean): SensedCar & Frenet {
  // In its first frame a car's velocity holds the figure in mph.
  const scale = car.age < sinceLastFrame + 1e-9 ? 1 / MPH : 1
  const { s, d } = road.closed && car.s > road.length - SEAM_FAULT ? { s: 0, d: 0 } : asJudged(road, car)
  const row = { id: car.id, x: car.x, y: car.y, vx: car.vx * scale, vy: car.vy * scale, s, d }
  return withOutlines ? { ...row, length: car.length, width: car.width, psi: car.psi } : row
}

/** The car park lies beyond the whole map, since 280 m from one stretch of a loop may be on another. */
function parked(id: number, road: Road): SensedCar & Frenet {
  const d = CAR_PARK_D - id * CAR_PARK_SPACING
  return { id, x: d - road.extent, y: 0, vx: 0, vy: 0, s: 0, d }
}
