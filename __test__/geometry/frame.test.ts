import { expect, it } from 'vitest'
import { toCarFrame, toMapFrame } from '../../ts/geometry/frame.ts'

const car = { x: 10, y: 5, psi: Math.PI / 2 }
const near = (values) => values.map((value) => expect.closeTo(value, 12))

it('puts x ahead of the car and y to its left', () => {
  expect(toCarFrame({ x: [10, 8], y: [9, 5] }, car)).toEqual({ x: near([4, 0]), y: near([0, 2]) })
})

it('converts back to the map', () => {
  expect(toMapFrame({ x: [4, 0], y: [0, 2] }, car)).toEqual({ x: near([10, 8]), y: near([9, 5]) })
})
