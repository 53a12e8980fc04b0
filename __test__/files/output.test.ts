import { spawnSync } from 'node:child_process'
import {
  appendFileSync,
  chmodSync,
  copyFileSync,
  lstatSync,
  readdirSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { expect, test } from 'vitest'
import { checkOutput } from '../../ts/files/output.ts'
import { CLI } from '../support/process.ts'
import { fixture, workshop } from '../support/workshop.ts'

const isWindows = process.platform === 'win32'

function withOldFile() {
  const shop = workshop()
  writeFileSync(shop.path('old.csv'), 'old')
  return shop
}

test('an old file stays until the new one is whole', () => {
  const shop = withOldFile()
  const output = checkOutput(shop.path('old.csv'), true)
  output.write('new')
  expect(shop.text('old.csv')).toBe('old')
  output.close()
  expect([shop.text('old.csv'), readdirSync(shop.folder)]).toEqual(['new', ['old.csv']])
})

test.skipIf(isWindows)('a replaced file keeps its rights, and a link to it stays a link', () => {
  const shop = withOldFile()
  chmodSync(shop.path('old.csv'), 0o660)
  symlinkSync('old.csv', shop.path('link.csv'))
  const output = checkOutput(shop.path('link.csv'), true)
  output.write('new')
  output.close()
  const [file, link] = [statSync(shop.path('old.csv')), lstatSync(shop.path('link.csv'))]
  expect([shop.text('old.csv'), file.mode & 0o777, link.isSymbolicLink()]).toEqual(['new', 0o660, true])
})

test('a replay that meets a damaged line, after it has written much, keeps the old CSV', async () => {
  const shop = withOldFile()
  await shop.run('drive', 'lake', '--preset', 'classic', '--laps', '2', '--record', 'run.jsonl')
  appendFileSync(shop.path('run.jsonl'), 'damaged\n')
  expect((await shop.run('replay', 'run.jsonl', '--csv', 'old.csv', '--force')).code).toBe(2)
  expect([shop.text('old.csv'), readdirSync(shop.folder).sort()]).toEqual(['old', ['old.csv', 'run.jsonl']])
})

test.skipIf(isWindows)('a write that fails keeps the old file', () => {
  const shop = withOldFile()
  copyFileSync(fixture('lake'), shop.path('run.jsonl'))
  const script = 'ulimit -f 1; exec "$0" "$1" replay run.jsonl --csv old.csv --force'
  expect(spawnSync('sh', ['-c', script, process.execPath, CLI], { cwd: shop.folder }).status).toBe(2)
  expect([shop.text('old.csv'), readdirSync(shop.folder).sort()]).toEqual(['old', ['old.csv', 'run.jsonl']])
})
