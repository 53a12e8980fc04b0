// Which column holds what, by the file's own names or the user's.
import { InputError, quote } from '../../common/errors.ts'
import { type Meaning, meaningOf, ROLES, type Role } from './names.ts'
import { type Column, Refusal, type Table, titleOf } from './table.ts'

export type Layout = Partial<Record<Role, Column>> & {
  /** The x and y of each of the road's two edges. */
  edges?: [Column, Column][]
}

/** One entry of the option `columns`. */
export interface Choice {
  meaning: Meaning
  /** A column's number from 1, or its name. */
  column: number | string
}

const MOST_CHOICES = 1000
const HOW_TO_NAME = 'Name the columns in order, as in _,x,y,speed_kmh, or pick them, as in x=east,y=3.'

export const hasPosition = ({ x, y, lat, lon, edges }: Layout): boolean => Boolean((x && y) || (lat && lon) || edges)

export function parseChoices(columns: string | readonly string[]): Choice[] {
  const entries = typeof columns === 'string' ? columns.split(',', MOST_CHOICES) : columns.slice(0, MOST_CHOICES)
  const choices = entries.flatMap((entry, i): Choice[] => {
    const [name, column = String(i + 1)] = entry.split('=').map((part) => part.trim())
    if (/^[_-]?$/.test(name)) return []
    const meaning = meaningOf(name)
    if (!meaning || (meaning.doubt > 1 && isRole(meaning.role))) {
      const known = 'x, y, lat, lon, speed, left, right and width, with or without a unit, and _ for any other'
      throw new InputError(`columns has ${quote(name)}, but knows ${known}. ${HOW_TO_NAME}`)
    }
    return [{ meaning, column: /^\d+$/.test(column) ? Number(column) : column }]
  })
  const roles = choices.map(({ meaning }) => meaning.role)
  const twice = roles.find((role, i) => isRole(role) && roles.indexOf(role) < i)
  if (twice) throw new InputError(`columns names ${twice} twice. Remove one.`)
  const has = (...wanted: Meaning['role'][]): boolean => wanted.every((role) => roles.includes(role))
  if (has('x', 'y') || has('lat', 'lon') || has('edge x', 'edge y')) return choices
  throw new InputError(`columns must name x and y, or lat and lon. ${HOW_TO_NAME}`)
}

const isRole = (role: string): role is Role => ROLES.some((known) => known === role)

export const isChosen = ({ column }: Choice, name: string, number: number): boolean =>
  column === number ||
  (typeof column === 'string' &&
    [name, name.replace(/ ?[([].*/, '')].some((form) => form.toLowerCase() === column.toLowerCase()))

export function layoutByChoice(table: Table, choices: Choice[]): Layout {
  const named = choices.map((choice) => {
    const column = table.columns.find(({ name, number }) => isChosen(choice, name, number))
    if (!column) throw new Refusal(`It has no column ${quote(choice.column)}. ${listColumns(table)} Correct --columns.`)
    return { column, meaning: { ...choice.meaning, unit: choice.meaning.unit ?? meaningOf(column.name)?.unit } }
  })
  return layoutOf(named, table.notes)
}

/** The flag that gives these roles. */
export function flagFor(roles: Record<string, Column>): string {
  const names = Array(Math.max(...Object.values(roles).map(({ number }) => number))).fill('_')
  for (const [role, { number }] of Object.entries(roles)) names[number - 1] = role
  return `--columns ${names.join(',')}`
}

export function listColumns({ columns }: Table): string {
  if (!columns.some(({ name }) => name)) return `It has ${columns.length} columns, with no names.`
  return `Its columns are ${columns.slice(0, 8).map(titleOf).join(', ')}${columns.length > 8 ? ' and more' : ''}.`
}

interface Named {
  column: Column
  meaning: Meaning
}

export function layoutByName({ columns, notes }: Table): Layout {
  // E and N mean east and north only together.
  const compass = ['e', 'n'].map((letter) =>
    columns.find(({ name }) => name.replace(/[ _]?[([]?m[)\]]?$/, '').toLowerCase() === letter),
  )
  const nameOf = (column: Column): string => (compass.every(Boolean) && 'xy'[compass.indexOf(column)]) || column.name
  const named = columns.flatMap((column) => {
    const meaning = meaningOf(nameOf(column))
    return meaning ? [{ column, meaning }] : []
  })
  return layoutOf(named, notes)
}

function layoutOf(named: Named[], notes: string[]): Layout {
  const sourceOf = ({ column, meaning }: Named): Column => ({ ...column, unit: meaning.unit ?? column.unit })
  const withRole = (role: Meaning['role']): Named[] =>
    named.filter(({ meaning }) => meaning.role === role).sort((a, b) => a.meaning.doubt - b.meaning.doubt)
  const pairsOf = (first: Meaning['role'], second: Meaning['role']): [Named, Named][] =>
    withRole(first).flatMap((one): [Named, Named][] => {
      const others = withRole(second)
      const other =
        others.find(({ meaning }) => meaning.qualifier === one.meaning.qualifier) ??
        (others.length === 1 && one.meaning.doubt < 2 ? others[0] : undefined)
      return other ? [[one, other]] : []
    })

  const layout: Layout = {}
  for (const role of ['z', 'speed', 'vx', 'left', 'right', 'width', 'yaw', 'time', 's', 'dx', 'dy'] as const) {
    const [best, next] = withRole(role)
    if (best) layout[role] = sourceOf(best)
    if (role === 'speed' && next) notes.push(`Of several speeds, ${titleOf(best.column)} is taken.`)
  }
  const [velocity] = pairsOf('vx', 'vy')
  if (velocity) [layout.vx, layout.vy] = velocity.map(sourceOf)
  const edges = pairsOf('edge x', 'edge y')
  if (edges.length === 2) layout.edges = edges.map(([x, y]) => [sourceOf(x), sourceOf(y)])

  const varies = ([x, y]: [Named, Named]): boolean =>
    [x, y].some(({ column }) => column.values.some((value) => value !== column.values[0]))
  const positions = [...pairsOf('x', 'y'), ...pairsOf('lon', 'lat')].sort(
    (a, b) =>
      Number(varies(b)) - Number(varies(a)) || Math.max(1, a[0].meaning.doubt) - Math.max(1, b[0].meaning.doubt),
  )
  const [best, next] = positions
  if (!best) return layout
  const isGeographic = best[0].meaning.role === 'lon'
  const titles = (pair: [Named, Named]): string => pair.map(({ column }) => titleOf(column)).join(' and ')
  if (
    next &&
    varies(next) &&
    next[0].meaning.role === best[0].meaning.role &&
    next[0].meaning.doubt === best[0].meaning.doubt
  ) {
    const flag = best.map(({ meaning, column }) => `${meaning.role}=${column.number}`).join(',')
    throw new Refusal(`The position may be ${titles(best)}, or ${titles(next)}. Say which, as in --columns ${flag}.`)
  }
  if (next || best[0].meaning.doubt > 1) notes.push(`The position is taken from ${titles(best)}.`)
  const [across, up] = best.map(sourceOf)
  return isGeographic ? { ...layout, lon: across, lat: up } : { ...layout, x: across, y: up }
}
