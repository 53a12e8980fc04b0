// NumPy's .npy, as DeepRacer keeps its tracks.
import { quote } from '../../common/errors.ts'
import { library } from '../libraries.ts'
import { type ColumnFilter, Refusal, type Table, tableOfGrid, WHAT_IS_NEEDED } from './table.ts'

const SAVE_AGAIN = 'Save it again with numpy.save(file, numpy.asarray(points, dtype=float)).'
const LONGEST_HEADER = 1000

export function readNpy(bytes: Buffer, isWanted: ColumnFilter): Table {
  const type = /'descr'\s*:\s*('[^']*'|\[)/.exec(bytes.toString('latin1', 0, LONGEST_HEADER))?.[1]
  // Checked first, as an array of objects is a pickle, and the library would spell out one of text at any length.
  if (type !== undefined && !/^'[<|][fiu][1248]'$/.test(type)) {
    const kind = type === '[' ? 'records' : `values of the type ${quote(type.slice(1, -1))}`
    throw new Refusal(`This NumPy array holds ${kind}, and not plain little-endian numbers. ${SAVE_AGAIN}`)
  }
  const { data, shape, fortranOrder } = parse(bytes, type)
  const sizes = shape.length > 2 ? shape.filter((size) => size !== 1) : shape
  if (sizes.length !== 2) {
    const seems = sizes.length === 3 ? 'a picture, or several paths' : 'no table'
    throw new Refusal(
      `This NumPy array has the shape (${shape.slice(0, 8).join(', ')}), so it is ${seems}. ${WHAT_IS_NEEDED}`,
    )
  }
  const [height, width] = sizes
  if (!sizes.every((size) => Number.isInteger(size) && size > 0) || height * width > data.length) {
    throw new Refusal(`This NumPy file holds fewer numbers than its shape says, or none. ${SAVE_AGAIN}`)
  }
  return tableOfGrid(
    [height, width],
    (row, i) => Number(data[fortranOrder ? i * height + row : row * width + i]),
    isWanted,
  )
}

function parse(
  bytes: Buffer,
  type: string | undefined,
): { data: ArrayLike<unknown>; shape: number[]; fortranOrder: boolean } {
  const damaged = new Refusal(`This NumPy file is damaged or cut short. ${SAVE_AGAIN}`)
  if (type === undefined) throw damaged
  const { parse } = library('npyjs')
  try {
    const { data, ...rest } = parse(new Uint8Array(bytes).buffer)
    return { ...rest, data: data as unknown as ArrayLike<unknown> }
  } catch {
    throw damaged
  }
}
