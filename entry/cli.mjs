#!/usr/bin/env node
import { fault } from './built.cjs'

if (fault) {
  console.error(`error: ${fault}`)
  process.exit(2)
}
await import('../dist/cli.mjs')
