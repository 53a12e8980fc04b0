// Conversions between the map and a car's own frame, where x is ahead and y is to the left.

export interface Point {
  x: number
  y: number
}

export interface Pose extends Point {
  /** Heading in rad, anticlockwise from +x. */
  psi: number
}

/** A list of points, held as two lists of one length. */
export interface Points {
  x: number[]
  y: number[]
}

export function toCarFrame(points: Points, car: Pose): Points {
  const cos = Math.cos(car.psi)
  const sin = Math.sin(car.psi)
  return {
    x: points.x.map((x, i) => (x - car.x) * cos + (points.y[i] - car.y) * sin),
    y: points.x.map((x, i) => (points.y[i] - car.y) * cos - (x - car.x) * sin),
  }
}

export function toMapFrame(points: Points, car: Pose): Points {
  const cos = Math.cos(car.psi)
  const sin = Math.sin(car.psi)
  return {
    x: points.x.map((x, i) => car.x + x * cos - points.y[i] * sin),
    y: points.x.map((x, i) => car.y + x * sin + points.y[i] * cos),
  }
}
