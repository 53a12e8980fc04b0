import fc from 'fast-check'
import { expect, it } from 'vitest'
import { InputError, ModelMpc } from '../../ts/index.ts'
import { parsed, valuesOf } from '../support/expressions.ts'
import { holds, isAllFinite } from '../support/seeded.ts'

const CART = {
  states: ['gap', 'speed'],
  controls: { push: [-1, 1] },
  steps: 4,
  dt: 0.1,
  parameters: { target: 1 },
  rates: { gap: 'speed', speed: 'push' },
  costs: { main: '(speed - target)^2 + push^2' },
}
const START = { gap: 0, speed: 0 }
const create = (changes) => new ModelMpc({ ...CART, ...changes })
const named = (count, value) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`n${i}`, value(i)]))

it.each([
  ['-x^2', -9],
  ['2^y^2', 16],
  ['2^-y', 0.25],
  ['x - y - 1', 0],
  ['12 / x / y', 2],
  ['x * -y + +1', -5],
  ['1.5e1 + .5 + 2.', 17.5],
  ['min(x, y, 1) + max(1, x, y)', 4],
  ['(-y)^3 + y^0 + 4^0.5', -5],
])('reads %s as %d', (text, value) => {
  expect(valuesOf([parsed(text).root], [3, 2, 0, 0])).toEqual([value])
})

it('points at the place', () => {
  const message = 'costs.main: Unknown name "sped". Did you mean "speed"?\n  2 * (sped - 1)^2\n       ^'
  expect(() => create({ costs: { main: '2 * (sped - 1)^2' } })).toThrow(new InputError(message))
  expect(() => create({ costs: { main: `${'gap + '.repeat(99)}$${' + gap'.repeat(99)}` } })).toThrow(
    /\n {2}….{36}\$.{35}…\n {39}\^$/,
  )
})

it('keeps the pointer in place after a line break or a tab', () => {
  expect(() => create({ costs: { main: 'gap\n\t+ sped' } })).toThrow(/\n {2}gap {2}\+ sped\n {9}\^$/)
})

it.each([null, 3])('names a state of %j, which is no object', (state) => {
  expect(() => create({}).solve(state)).toThrow(/^state must be an object/)
})

it.each([
  ['speed**2', 'Write a power with ^'],
  ['speed²', 'Write a power with ^'],
  ['pow(speed, 2)', 'Write a power with ^'],
  ['Math.sin(gap)', 'Write functions bare'],
  ['sinn(gap)', 'Unknown function "sinn". Did you mean "sin"?'],
  ['sin gap', 'sin is a function'],
  ['speed(1 + gap)', '"speed" is no function'],
  ['2 speed', 'An operator is missing'],
  ['(speed + 1', 'Expected ")", but found the end'],
  ['speed +', 'Expected a number, a name or "("'],
  ['', 'Expected a number, a name or "("'],
  ['atan2(gap)', 'atan2 takes two values, but has 1'],
  ['sin(gap, 1)', 'sin takes one value, but has 2'],
  ['prev(gap + 1)', 'prev takes the name of one state or control'],
  ['prev(target)', 'prev takes a state or a control, not "target"'],
  ['speed <= 1', 'A comparison belongs under "limits"'],
  ['gap / (1 - 1)', 'divides by zero'],
  ['gap + sqrt(-1)', 'comes to NaN'],
  ['1e999', 'comes to Infinity'],
  [`${'('.repeat(101)}gap${')'.repeat(101)}`, 'nests more than 100 deep'],
  ['-'.repeat(9000), 'nests more than 100 deep'],
  ['gap+'.repeat(1e6), 'and may have 10000'],
])('refuses cost %#', (main, message) => {
  expect(() => create({ costs: { main } })).toThrow(message)
})

it.each([
  [
    { limits: { top: 'speed < 1' } },
    'limits.top: Expected an operator or the end, but found "<". A limit is written with <= or >=',
  ],
  [{ limits: { top: 'speed' } }, 'A limit needs <= or >='],
  [{ limits: { top: '0 <= speed >= 1' } }, 'A limit is a <= b, a >= b or a <= b <= c'],
  [{ limits: { top: '0 <= gap <= speed <= 1' } }, 'A limit is a <= b, a >= b or a <= b <= c'],
  [{ let: { a: 'b', b: '1' } }, 'let.a: "b" is used before it is defined'],
  [{ let: { effort: 'push^2' }, finalCosts: { end: 'effort' } }, 'finalCosts.end: "effort" cannot stand here'],
  [{ controls: { push: ['-speed', 1] } }, 'controls.push[0]: "speed" cannot stand here'],
  [{ controls: { push: [1, -1] } }, 'controls.push: the lower bound, 1, is above the upper'],
  [{ controls: { push: 1 } }, 'controls.push must be a list of two bounds'],
  [{ controls: { push: [Number.NaN, 1] } }, 'controls.push[0] must be an expression in quotes or a finite number'],
  [{ controls: {} }, 'controls must name at least one'],
  [{ rates: { gap: 'speed' } }, 'rates has no entry for the state "speed"'],
  [{ rates: { gap: 1, sped: 1 } }, 'rates.sped is for no state. Did you mean "speed"?'],
  [{ next: CART.rates }, 'either "next"'],
  [{ costs: {} }, 'something to minimise'],
  [{ cost: {} }, 'has no part "cost". Did you mean "costs"?'],
  [{ costs: ['gap'] }, 'costs must be an object of named entries'],
  [{ parameters: { speed: 1 } }, 'parameters: the name "speed" is already in "states"'],
  [{ let: { dt: '1' } }, 'the name "dt" is already built in'],
  [{ states: ['gap', '2fast'] }, 'states: "2fast" is no name'],
  [{ parameters: { target: '1' } }, 'parameters.target must be a finite number'],
  [{ parameters: { target: [1, 2] } }, 'parameters.target must have 4 values, but has 2'],
  [{ steps: 1001 }, 'steps must be a whole number from 2 to 1000'],
  [{ dt: 0 }, 'dt must be a number'],
  [{ states: Object.keys(named(41, () => 0)) }, 'states must have from 1 to 40 values'],
  [{ let: named(501, () => '1') }, 'let has 501 entries, and may have 500'],
  [{ costs: { ['n'.repeat(101)]: '1' } }, 'a name may have 100 characters'],
  [{ costs: named(30, () => `${'gap+'.repeat(2000)}1`) }, '200000 characters in all'],
  [{ limits: named(100, () => '0 <= abs(gap) <= 1') }, 'limits has 300 sides, and may have 200'],
])('refuses model %#', (changes, message) => {
  expect(() => create(changes)).toThrow(message)
})

it('takes a let that doubles at every entry, but not a model of too many operations', () => {
  const doubling = named(500, (i) => (i ? `(n${i - 1} + n${i - 1}) / 2` : 'speed'))
  expect(create({ let: doubling, costs: { main: '(n499 - 1)^2 + push^2' } }).solve(START).status).toBe('optimal')
  const tangled = named(500, (i) => (i ? `${'sin(push * '.repeat(30)}n${i - 1}${')'.repeat(30)}` : 'gap + speed'))
  expect(() => create({ let: tangled, rates: { gap: 'n499', speed: 'n498' } })).toThrow('take over 250000 operations')
})

it.each([
  [[{ gap: 0, sped: 0 }], 'state.speed must be a finite number, but is undefined. Was "sped" meant for it?'],
  [[null], 'state must be an object'],
  [[START, { targt: 1 }], 'Unknown parameter "targt". Did you mean "target"?'],
  [[START, 3], 'parameters must be an object'],
  [[START, { target: [0, 0, Number.NaN, 0] }], 'parameters.target[2] must be a finite number'],
  [[START, { target: -2 }], 'controls.push: at step 0 the lower bound, -1, is above the upper, -2'],
  [[START, {}, { psh: 0 }], 'previous.push must be a finite number'],
])('refuses solve %#, and the next is unharmed', (call, message) => {
  const [mpc, fresh] = [0, 1].map(() =>
    create({ controls: { push: [-1, 'target'] }, costs: { main: '(push - prev(push))^2 - gap' } }),
  )
  expect(() => mpc.solve(...call)).toThrow(message)
  expect(mpc.solve(START)).toEqual(fresh.solve(START))
})

it.each(['auto', 'js'])('under %s, names stay text', (solver) => {
  const breakout = '"}); globalThis.isBroken = true; ({"\n*/`'
  const model = JSON.parse(`{
    "states": ["constructor", "ψ"], "controls": { "__proto__": [-1, 1] }, "steps": 3, "dt": 1, "parameters": { "toString": 1 },
    "let": { "m": "constructor", "bases": "ψ" }, "next": { "constructor": "m + __proto__", "ψ": "bases" },
    "costs": { "__proto__": "(constructor - toString)^2", ${JSON.stringify(breakout)}: "__proto__^2" }
  }`)
  const mpc = new ModelMpc(model, { solver })
  expect(Object.entries(mpc.solve({ constructor: 0, ψ: 0 }, {}).control)).toEqual([
    ['__proto__', expect.closeTo(0.6, 9)],
  ])
  expect(Object.entries(mpc.details().costTerms)).toEqual([
    ['__proto__', expect.closeTo(1.2, 9)],
    [breakout, expect.closeTo(0.4, 9)],
  ])
  expect(() => mpc.solve({ ψ: 0 })).toThrow('state.constructor must be a finite number')
  for (const main of [breakout, 'constructor', 'valueOf(gap)', '\u001b[2J']) {
    expect(() => create({ costs: { main } })).toThrow(/^costs.main: [^\p{C}]+\n[^\p{C}]+\n +\^$/u)
  }
  expect(globalThis.isBroken).toBeUndefined()
})

it('gives any text a sound plan or an InputError', () => {
  const WORDS = ['gap', 'speed', 'push', 'k', '0', '2', '1e300', 'prev(push)', 'log(gap)', 'sqrt(speed)']
  const SIGNS = ['+', '-', '*', '/', '^', '*(', ')', ',', '<=', '>=', '+min(', '+exp(', '', '.', '\0']
  const soup = fc.array(fc.tuple(fc.constantFrom(...SIGNS), fc.constantFrom(...WORDS)), { maxLength: 3 })
  const texts = fc.oneof(
    { arbitrary: soup.map((pairs) => `push${pairs.flat().join('')}`), weight: 4 },
    fc.string({ unit: 'binary' }),
  )
  const changesOf = [
    (main) => ({ costs: { main } }),
    (top) => ({ limits: { top } }),
    (speed) => ({ rates: { gap: 1, speed } }),
  ]
  const changes = fc.oneof(
    { arbitrary: fc.tuple(fc.constantFrom(...changesOf), texts).map(([of, text]) => of(text)), weight: 4 },
    fc.dictionary(fc.constantFrom(...Object.keys(CART), 'let', 'limits'), fc.anything(), { maxKeys: 1 }),
  )
  let solved = 0
  const property = fc.property(changes, (change) => {
    try {
      const mpc = create(change)
      const { status, cost, control } = mpc.solve(START)
      expect(isAllFinite([cost, control, mpc.details().states]), status).toBe(true)
      solved++
    } catch (error) {
      if (!(error instanceof InputError)) throw error
    }
  })
  holds(property, 1500)
  expect(solved).toBeGreaterThan(200)
})
