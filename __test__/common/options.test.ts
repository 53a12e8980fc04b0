import { describe, expect, it } from 'vitest'
import { check, fields, numberIn, oneOf, overlay, wholeNumberIn } from '../../ts/common/options.ts'

const schema = fields({
  steps: wholeNumberIn(2, 10),
  targetSpeed: numberIn(0, 50, 'm/s'),
  solver: oneOf(['a', 'b']),
  weights: fields({ heading: numberIn(0, 9), cte: numberIn(0, 9) }),
})
const defaults = { steps: 5, targetSpeed: 10, solver: 'a', weights: { heading: 1, cte: 2 } }
const resolve = (given) => check(schema, overlay(defaults, given))

describe('options', () => {
  it('fills in what is left out or undefined, in nested objects too', () => {
    expect(resolve({ steps: undefined, weights: { cte: 3 } })).toEqual({ ...defaults, weights: { heading: 1, cte: 3 } })
  })

  it.each([
    [{ steps: 2.5 }, 'steps must be a whole number from 2 to 10, but is 2.5.'],
    [{ targetSpeed: Number.NaN }, 'targetSpeed must be a number from 0 to 50 m/s, but is NaN.'],
    [{ targetSpeed: '12' }, 'targetSpeed must be a number from 0 to 50 m/s, but is "12".'],
    [{ solver: 'c' }, 'solver must be one of a, b, but is "c".'],
    [{ weights: [] }, 'weights must be an object, but is a list.'],
    [{ target_speed: 3 }, 'Unknown option "target_speed". Did you mean "targetSpeed"?'],
    [{ weights: { haeding: 3 } }, 'Unknown option "weights.haeding". Did you mean "heading"?'],
    [{ heading: 3 }, 'Unknown option "heading". Did you mean "heading", inside "weights"?'],
    [{ colour: 3 }, 'Unknown option "colour". The options are steps, targetSpeed, solver, weights.'],
    [null, 'The options must be an object, but is null.'],
  ])('refuses %j', (given, message) => {
    expect(() => resolve(given)).toThrow(message)
  })
})
