import type { ParseError } from 'jsonc-parser'
import { quote } from '../common/errors.ts'
import { library } from './libraries.ts'

export function explainJsonFault({ error, offset, length }: ParseError, text: string): string {
  const fault = library('jsonc-parser')
    .printParseErrorCode(error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase()
  const place = length > 0 ? `at ${quote(text.slice(offset, offset + length))}` : 'at the end'
  const hasDecimalComma = /\d,$/.test(text.slice(0, offset)) && /\d/.test(text[offset] ?? '')
  const cure = hasDecimalComma ? 'Write numbers with a decimal point.' : 'Check the double quotes, commas and brackets.'
  return `This is not JSON: ${fault} ${place}. ${cure}`
}
