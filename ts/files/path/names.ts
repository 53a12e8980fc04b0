// What a column's name says: the quantity, its unit, and how surely it is the one that a path needs.
import { DEGREE, MILE, MPH } from '../../geometry/units.ts'

export const ROLES = [
  'x',
  'y',
  'z',
  'lat',
  'lon',
  'speed',
  'vx',
  'vy',
  'left',
  'right',
  'width',
  'yaw',
  'time',
  's',
  'dx',
  'dy',
] as const
export type Role = (typeof ROLES)[number]

export interface Meaning {
  /** `other` is a quantity that is known to be no part of a path, and `edge` an x or y of the road's edge. */
  role: Role | 'other' | 'edge x' | 'edge y'
  unit?: string
  /** The rest of the name, which an x shares with its y. */
  qualifier: string
  /** 0 for the bare word, 1 with usual additions, and 2 with others. The lowest is taken. */
  doubt: number
}

const units = (table: Record<string, number>): Map<string, number> =>
  new Map(Object.entries(table).flatMap(([names, size]) => names.split(' ').map((name) => [name, size] as const)))

export const KMH = 1 / 3.6
export const KNOT = 1852 / 3600
export const LENGTHS = units({
  'm meter meters metre metres': 1,
  mm: 0.001,
  cm: 0.01,
  km: 1000,
  'ft feet': 0.3048,
  'inch inches': 0.0254,
  yd: 0.9144,
  mi: MILE,
})
export const SPEEDS = units({
  'ms mps ms1 msec mpers meterspersecond metrespersecond': 1,
  'kmh kph kmph kmhr kmperh': KMH,
  'mph mih': MPH,
  'kn kt kts knot knots': KNOT,
  'fps fts': 0.3048,
  cms: 0.01,
  mms: 0.001,
})
/** In degrees. */
export const ANGLES = units({
  'deg degree degrees': 1,
  'rad radians': 1 / DEGREE,
  'e7 dege7': 1e-7,
  semicircles: 180 / 2 ** 31,
})
export const PIXELS = /^(?:px|pixels?)$/

const anyOf = (words: string): RegExp => new RegExp(`^(?:${words.trim().split(/\s+/).join('|')})$`)
const POSITION = anyOf(`pos position pose field point points pt pts p t c wp waypoints? map ref reference world global
  local utm enu coord coords coordinates? center centre centerline centreline mid cl line path track location loc
  translation transform gps gnss wgs 84 ego car vehicle`)
const EDGE = anyOf('left right inner outer inside outside i o l r out lb rb')
const VELOCITY = anyOf('v vel velocity speed spd linear twist geschwindigkeit vitesse velocidad')
const OTHER = anyOf(`a[xyz] acc accel acceleration q[xyzw]? quat quaternion orientation ori rot rotation angular gyro
  g[xyz] mag omega std stddev sigma var cov covariance err error accuracy normvec norm normal rate steer steering
  throttle brake kappa curvature vertical wind wheel force torque rpm temp temperature pressure voltage current`)
const WIDTH = anyOf('w tr wtr width widths track road lane d dist distance to bound boundary border edge half')
const SYNONYMS: [RegExp, string][] = [
  [anyOf('east easting rechtswert'), 'x'],
  [anyOf('north northing hochwert'), 'y'],
  [anyOf('alt altitude ele elevation height'), 'z'],
  [anyOf('latitude lattitude latitud breitengrad'), 'lat'],
  [anyOf('longitude lng long longitud längengrad'), 'lon'],
  [anyOf('heading psi theta bearing course'), 'yaw'],
  [anyOf('timestamp stamp datetime'), 'time'],
]
/** Two words written as one, as in posx, xpos, vx and leftwidth. */
const RUN_TOGETHER = [
  /^(pos|position|pts|map|ref|utm|world|vel|acc|[tpcv])([xyz])$/,
  /^([xyz])(pos|position|coord|coordinate|ref|[mc]?m)$/,
  /^(gps)(lat|lon|latitude|longitude|speed)$/,
  /^(wtr|w|width|trackwidth)(left|right)$/,
  /^(left|right|track)(width)$/,
]

export const isUnit = (text: string): boolean =>
  [LENGTHS, SPEEDS, ANGLES].some((table) => table.has(text)) || PIXELS.test(text)

export function wordsOf(name: string): string[] {
  const spaced = name
    .slice(0, 200)
    .replace(/[([]in[)\]]/, ' inch')
    .replace('°', ' deg')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
  return (spaced.toLowerCase().match(/\p{L}+|\d+/gu) ?? [])
    .flatMap((word) => RUN_TOGETHER.map((pattern) => pattern.exec(word)?.slice(1)).find(Boolean) ?? [word])
    .map((word) => SYNONYMS.find(([pattern]) => pattern.test(word))?.[1] ?? word)
}

/** A cell that holds a number and its unit, or degrees and their hemisphere. */
export function measureIn(cell: string): { digits: string; unit: string } | undefined {
  const [, digits, suffix] = /^([+-]?\d[\d.,]{0,30}) ?([a-z°][a-z/ ]{0,6})$/i.exec(cell) ?? []
  if (!suffix) return undefined
  if (/^°? ?[NESW]$/.test(suffix)) return { digits: /[SW]/.test(suffix) ? `-${digits}` : digits, unit: 'deg' }
  const unit = wordsOf(suffix).join('')
  return isUnit(unit) ? { digits, unit } : undefined
}

export function meaningOf(name: string): Meaning | undefined {
  const all = wordsOf(name)
  if (/^(?:mph|kph|kmh|knots)$/.test(all.join('')))
    return { role: 'speed', unit: all.join(''), qualifier: '', doubt: 1 }
  const size = [3, 2, 1].find((count) => all.length > count && isUnit(all.slice(-count).join('')))
  const unit = size === undefined ? undefined : all.slice(-size).join('')
  // "x in m" is an x, and "x_in" may be the inner edge.
  const words = size === undefined ? all : all.slice(0, -size).filter((word) => word !== 'in')
  const found = roleIn(words)
  if (!found) return undefined
  const [role, word, usual] = found
  const rest = words.filter((other) => other !== word)
  const doubt = rest.length === 0 ? 0 : rest.every((other) => usual.test(other)) ? 1 : 2
  return { role, unit, qualifier: rest.join(' '), doubt }
}

/** The role, the word that gave it, and the words that usually go with it. */
function roleIn(words: string[]): [Meaning['role'], string, RegExp] | undefined {
  const among = <Word extends string>(...wanted: Word[]): Word | undefined =>
    wanted.find((word) => words.includes(word))
  // Alone, a and g may be anything. Before an axis they are an acceleration.
  if (words.some((word) => OTHER.test(word) || (words.length > 1 && /^[ag]$/.test(word)))) return ['other', '', OTHER]
  const axis = among('x', 'y', 'z')
  const degrees = among('lat', 'lon')
  const velocity = words.find((word) => VELOCITY.test(word))
  if (velocity && (axis === 'x' || axis === 'y')) return [`v${axis}`, axis, VELOCITY]
  if (velocity) return [axis || among('lat', 'lateral', 'yaw') ? 'other' : 'speed', velocity, POSITION]
  if (degrees) return [degrees, degrees, POSITION]
  if (axis && axis !== 'z' && words[0] !== 'p' && words.some((word) => EDGE.test(word) || word === 'in'))
    return [`edge ${axis}`, axis, EDGE]
  if (axis) return [axis, axis, POSITION]
  const side = among('left', 'right', 'width')
  if (side && words.every((word) => word === side || WIDTH.test(word))) return [side, side, WIDTH]
  const word = among('yaw', 'time')
  if (word) return [word, word, POSITION]
  const alone = new Map<string, Role>([
    ['t', 'time'],
    ['s', 's'],
    ['dx', 'dx'],
    ['dy', 'dy'],
  ]).get(words.join(' '))
  return alone && [alone, words[0], POSITION]
}
