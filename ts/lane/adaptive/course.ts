// The line and its speed profile for the track as it is known now. Each is worked out again only when its inputs change.
import type { Point, Pose } from '../../geometry/frame.ts'
import type { Station } from '../../solver/path-mpc.ts'
import type { AdaptiveSettings } from '../settings.ts'
import type { Line } from './line.ts'
import { Merge } from './merge.ts'
import type { RoadWidths, Room } from './road-widths.ts'
import { type LineStyle, smoothLine } from './smoothing.ts'
import { type Pace, speedForSight, speedProfile } from './speed-profile.ts'
import type { TrackMemory } from './track-memory.ts'

/** Near the waypoints, but without their corners. */
const CENTRE_LINE: LineStyle = { length: 12, allowance: (room) => Math.min(0.8, room / 2) }
/** The least curvature that the corridor allows, less some room for the car to stray. */
const RACING_LINE: LineStyle = { length: 100, allowance: (room) => Math.max(room / 2, 0.95 * room - 0.3) }

/** An open line starts this many waypoints before the window, so that it bends rightly under the car. */
const WAYPOINTS_BEHIND = 2
/** It takes in this many beyond the window, if they are known. */
const WAYPOINTS_BEYOND = 12
/** Widths are a road's true edges, so the corridor keeps this far inside them, as a share of the room. */
const EDGE_SHARE = 0.8
/** The pace must change by this share before the profile is worked out again. */
const PACE_STEP = 0.01

export class Course {
  readonly #settings: AdaptiveSettings
  readonly #memory: TrackMemory
  readonly #widths: RoadWidths | undefined
  #line: Line
  /** What the line was made from: the memory's version, and the index there of the line's first waypoint. */
  #version = -1
  #first = 0
  #speeds: number[] = []
  #pace: Pace | undefined
  #merge: Merge | undefined

  constructor(settings: AdaptiveSettings, memory: TrackMemory, widths: RoadWidths | undefined) {
    this.#settings = settings
    this.#memory = memory
    this.#widths = widths
    this.#line = this.#makeLine()
  }

  /** `car.psi` is its course. */
  update(pace: Pace, car: Pose, speed: number): void {
    if (this.#version !== this.#memory.version || this.#first !== this.#firstWaypoint()) this.#line = this.#makeLine()
    const isNewLine = this.#pace === undefined
    const isNear = (key: keyof Pace): boolean =>
      this.#pace !== undefined && Math.abs(pace[key] - this.#pace[key]) <= PACE_STEP * pace[key]
    if (!isNear('grip') || !isNear('topSpeed')) {
      this.#pace = pace
      this.#speeds = this.#makeProfile(pace)
    }
    // An open line is made again at every waypoint, but hardly moves under the car.
    if (isNewLine && this.#line.isClosed) {
      const distance = this.locate(car)
      this.#merge = new Merge(car, speed, this.stationAt(distance), distance, this.#line.length)
    } else if (this.#merge?.isOver(this.locate(car))) {
      this.#merge = undefined
    }
  }

  /** The distance along the line of a point near the visible waypoints. */
  locate({ x, y }: Point): number {
    const start = this.#memory.cursor - this.#first
    return this.#line.locate(x, y, start - 1, start + this.#memory.visible - 1)
  }

  stationAt(distance: number): Required<Station> {
    const station = this.#line.stationAt(distance, this.#speeds)
    this.#merge?.shift(station, distance)
    return station
  }

  #makeProfile({ grip, topSpeed }: Pace): number[] {
    const { car, limits } = this.#settings
    // The sight is shortest just before the car passes its next waypoint and is shown another.
    const sight = this.#line.lengthAfter(this.#memory.cursor - this.#first + 1)
    const pace = { grip, topSpeed: Math.min(topSpeed, speedForSight(sight, grip, car)) }
    return speedProfile(this.#line, pace, car, limits.steeringRate)
  }

  #firstWaypoint(): number {
    return this.#memory.isClosed ? 0 : Math.max(0, this.#memory.cursor - WAYPOINTS_BEHIND)
  }

  #makeLine(): Line {
    const { isClosed, cursor, visible, version } = this.#memory
    this.#version = version
    this.#first = this.#firstWaypoint()
    this.#pace = undefined
    this.#merge = undefined
    const end = isClosed ? undefined : cursor + visible + WAYPOINTS_BEYOND
    const x = this.#memory.x.slice(this.#first, end)
    const y = this.#memory.y.slice(this.#first, end)
    const rooms = x.map((_, i) => this.#roomAt(x[i], y[i]))
    return smoothLine({ x, y, rooms, isClosed }, isClosed && this.#settings.racingLine ? RACING_LINE : CENTRE_LINE)
  }

  #roomAt(x: number, y: number): Room {
    const { corridor } = this.#settings.limits
    const room = this.#widths?.roomAt(x, y)
    return room ? { left: EDGE_SHARE * room.left, right: EDGE_SHARE * room.right } : { left: corridor, right: corridor }
  }
}
