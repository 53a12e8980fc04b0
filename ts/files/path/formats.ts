// Tells a file's format by its content, as names and endings often lie.
import { encodingOf, MEBIBYTE, plainCharacters } from '../text.ts'
import { readJson } from './json.ts'
import { readNpy } from './npy.ts'
import { type ColumnFilter, Refusal, type Table, WHAT_IS_NEEDED } from './table.ts'
import { readTextTable } from './text-table.ts'
import { readXml } from './xml.ts'

/** JSON and XML are parsed whole, on the heap. */
const MOST_TREE_MEBIBYTES = 16
const START = 4096

const BINARY: [RegExp, string][] = [
  [
    /^(?:\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP|II\*\0|MM\0\*|BM....\0\0\0\0|P[1-6]\r?\n)/s,
    `This is a picture. ${WHAT_IS_NEEDED}`,
  ],
  [/^%PDF/, `This is a PDF document. ${WHAT_IS_NEEDED}`],
  [
    /^PK[^\w\s][^\w\s]/,
    'This is a zip archive, as .xlsx, .kmz and .npz are, and not a text file. Save a workbook as CSV, and unzip the others.',
  ],
  [/^\xd0\xcf.\xe0/s, 'This is a workbook, and not a text file. Save it as CSV.'],
  [/^.\x8b/s, 'This file is compressed. Unpack it first.'],
  [/^(?:#ROSBAG|\x89MCAP|SQLite format)/, 'This is a ROS bag or a database. Export the poses as CSV.'],
  [/^MATLAB \d/, "This is MATLAB's own format. Save the points with writematrix."],
]
const TEXT: [RegExp, string][] = [
  [/^version https:\/\/git-lfs/, 'This is a Git LFS pointer, and not the file itself. Run git lfs pull.'],
  [/^\{"format":"roadhold-recording"/, 'This is a recording. Turn it into a table with roadhold replay --csv.'],
  [/^(?:# \.PCD|ply\r?\n)/, `This is a point cloud. ${WHAT_IS_NEEDED}`],
  [/^\$G[A-Z]{4},/m, "This is a GPS receiver's NMEA log. Convert it to GPX, as gpsbabel does."],
  [/^cones\w*:/m, "It seems to list cones, which mark the road's edges. Give the line to drive between them."],
  [/42\["telemetry"/, "This is a log of the simulator's frames. Turn it into a table with roadhold replay --csv."],
]

export function tableOf(bytes: Buffer, isWanted: ColumnFilter): Table {
  const magic = bytes.toString('latin1', 0, 16)
  if (magic.startsWith('\x93NUMPY')) return readNpy(bytes, isWanted)
  const decode = (part: Buffer): string => new TextDecoder(encodingOf(bytes)).decode(part)
  const start = plainCharacters(decode(bytes.subarray(0, START))).trimStart()
  const other =
    BINARY.find(([pattern]) => pattern.test(magic) && !/^\xff\xfe|^\xfe\xff/.test(magic)) ??
    TEXT.find(([pattern]) => pattern.test(start))
  if (other) throw new Refusal(other[1])

  const lines = start.split(/[\r\n]+/).slice(0, -1)
  const isYaml =
    lines.some((line) => /^\s*- /.test(line)) && lines.every((line) => /^\s*(?:#|-[ -]|-$|[\w ]+:(?: |$))/.test(line))
  if (isYaml) throw new Refusal('This seems to be YAML. Save the points as JSON or CSV.')

  const isXml = /^<[?!\w]/.test(start)
  const isJson = /^(?:\{|\[\s*(?:[[{"\d\]/-]|$))/.test(start.replace(/^(?:(?:\/\/|```).*\s+|\/\*[^*]*\*\/\s*)+/, ''))
  if (!isXml && !isJson) return readTextTable(bytes, isWanted)
  if (bytes.length > MOST_TREE_MEBIBYTES * MEBIBYTE) {
    const kind = isXml ? 'XML' : 'JSON'
    throw new Refusal(
      `It is over the limit of ${MOST_TREE_MEBIBYTES} MiB for ${kind}. Thin the points out, or save them as CSV.`,
    )
  }
  const text = decode(bytes).replaceAll('\ufeff', '').replaceAll('\x1a', '')
  return isXml ? readXml(text) : readJson(text.replace(/^```.*/gm, ''), isWanted)
}
