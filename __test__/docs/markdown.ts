// Reads the manual as GitHub shows it: its anchors, its links, and the steps that a reader is asked to take.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import GithubSlugger from 'github-slugger'
import { marked, type Token, type Tokens } from 'marked'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))

export const PAGES = [
  'README.md',
  ...['docs', 'examples'].flatMap((folder) =>
    readdirSync(join(ROOT, folder))
      .filter((name) => name.endsWith('.md'))
      .map((name) => `${folder}/${name}`),
  ),
]

export const readPage = (page: string): string => readFileSync(join(ROOT, page), 'utf8')

function everyToken(text: string): Token[] {
  const tokens: Token[] = []
  marked.walkTokens(marked.lexer(text), (token) => void tokens.push(token))
  return tokens
}

const plain = (tokens: Token[]): string =>
  tokens
    .map((token) => ('tokens' in token && token.tokens ? plain(token.tokens) : (token as Tokens.Text).text))
    .join('')

export function anchorsOf(text: string): string[] {
  const slugger = new GithubSlugger()
  return everyToken(text).flatMap((token) =>
    token.type === 'heading' ? [slugger.slug(plain(token.tokens ?? []))] : [],
  )
}

export function linksOf(text: string): string[] {
  return everyToken(text).flatMap((token) => {
    if (token.type === 'link' || token.type === 'image') return [token.href]
    return token.type === 'html'
      ? [...token.raw.matchAll(/\b(?:src|srcset|href)="([^"]*)"/g)].map(([, url]) => url)
      : []
  })
}

/** A file to save, or a command to run with the lines that it should print. */
export type Step = { file: string; content: string } | { command: string; output?: string } | Row

/** A row of a table that follows `<!-- measured with: COMMAND -->`: its first cell adds flags, and the rest are results. */
export interface Row {
  command: string
  cells: Record<string, string>
}

/**
 * A block with `title="NAME"` is a file. Other `js` blocks, and each line of an `sh` block, are run. A `text output`
 * block is part of what the last command printed. `<!-- not run: REASON -->` passes over the next block.
 */
export function stepsOf(text: string): Step[] {
  const steps: Step[] = []
  let comment = ''
  for (const token of everyToken(text)) {
    if (token.type === 'html') comment = token.raw
    if (token.type !== 'code' && token.type !== 'table') continue
    const measured = /measured with: (.*?) -->/.exec(comment)?.[1]
    if (token.type === 'table' && measured) steps.push(...rowsOf(token as Tokens.Table, measured))
    if (token.type === 'code' && !/not run: \w/.test(comment)) addBlock(steps, token as Tokens.Code)
    comment = ''
  }
  return steps
}

const rowsOf = ({ header, rows }: Tokens.Table, command: string): Row[] =>
  rows.map(([flags, ...results]) => ({
    command: `${command} ${plain(flags.tokens)}`,
    cells: Object.fromEntries(results.map((cell, i) => [header[i + 1].text, cell.text])),
  }))

function addBlock(steps: Step[], { lang = '', text }: Tokens.Code): void {
  const title = /title="([^"]+)"/.exec(lang)?.[1]
  if (title) steps.push({ file: title, content: `${text}\n` })
  else if (lang === 'js') {
    const file = `block-${steps.length}.mjs`
    steps.push({ file, content: text }, { command: `node ${file}` })
  } else if (lang === 'sh') {
    const lines = text.replaceAll('\\\n', ' ').split(/\n|&&/)
    const commands = lines.map((line) => line.replace(/(^|\s)#.*/, '').trim())
    steps.push(...commands.filter(Boolean).map((command) => ({ command })))
  } else if (lang === 'text output') Object.assign(steps[steps.length - 1], { output: text })
  else if (lang !== '' && lang !== 'text')
    throw new Error(`A ${lang} block cannot be run. Give it a title, or put <!-- not run: REASON --> before it.`)
}
