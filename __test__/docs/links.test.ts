import { existsSync, readdirSync } from 'node:fs'
import { join, posix } from 'node:path'
import { expect, test } from 'vitest'
import { anchorsOf, linksOf, PAGES, ROOT, readPage } from './markdown.ts'

const isOutside = (link) => /^[a-z]+:/.test(link)

function targetOf(page, link) {
  const [path, anchor] = link.split('#').map(decodeURIComponent)
  return { file: path ? posix.join(posix.dirname(page), path) : page, anchor }
}

/** A link to another site is checked for its form alone, so that the tests need no network. */
function deadLinks(page, text) {
  return linksOf(text).filter((link) => {
    if (isOutside(link)) return !/^https?:/.test(link) || !URL.canParse(link)
    const { file, anchor } = targetOf(page, link)
    if (!existsSync(join(ROOT, file))) return true
    return anchor !== undefined && !anchorsOf(file === page ? text : readPage(file)).includes(anchor)
  })
}

test.each(PAGES)('every link and anchor in %s leads somewhere', (page) => {
  expect(deadLinks(page, readPage(page))).toEqual([])
})

test('a dead link is found in a sentence, a table, a picture and a tag', () => {
  const text = `# The \`a\` b, c\n[](#the-a-b-c) [](#gone) ![](gone.png) <img src="gone.svg"> [](../README.md)

| [](../README.md#gone) |\n|-|\n| [](htps://example.com) |`
  expect(deadLinks('docs/viewer.md', text).sort()).toEqual(
    ['#gone', 'gone.png', 'gone.svg', '../README.md#gone', 'htps://example.com'].sort(),
  )
})

test('every page and picture of the manual is linked to', () => {
  const linked = PAGES.flatMap((page) =>
    linksOf(readPage(page))
      .map((link) => targetOf(page, link).file)
      .filter((file) => file !== page),
  )
  const files = readdirSync(join(ROOT, 'docs'), { recursive: true })
    .map((name) => `docs/${name.replaceAll('\\', '/')}`)
    .filter((file) => /\.\w+$/.test(file))
  expect(files.filter((file) => !linked.includes(file))).toEqual([])
})
