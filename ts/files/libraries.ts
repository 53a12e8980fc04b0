// The parsers of the file formats. Each is loaded when its first file comes, so that none slows the start of a program.
import { requireDependency } from '../common/installed.ts'

interface Libraries {
  'csv-parse/sync': typeof import('csv-parse/sync')
  '@xmldom/xmldom': typeof import('@xmldom/xmldom')
  '@tmcw/togeojson': typeof import('@tmcw/togeojson')
  'jsonc-parser': typeof import('jsonc-parser')
  npyjs: typeof import('npyjs')
}

export const library = <Name extends keyof Libraries>(name: Name): Libraries[Name] =>
  requireDependency(name) as Libraries[Name]
