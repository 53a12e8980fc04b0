import { existsSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

/** Reference data that lives beside the checkout. Tests that need it use `skipIf(!hasShared)`. */
export const sharedPath = (name) => fileURLToPath(new URL(`../../../shared/${name}`, import.meta.url))
export const hasShared = existsSync(sharedPath('data'))
export const sharedLines = (name) => readFileSync(sharedPath(name), 'utf8').split('\n').filter(Boolean)
