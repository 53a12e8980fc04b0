// The page's requests to the command that served it.
import type { Verdict } from '../api.ts'

export async function read<Content>(path: string): Promise<Content> {
  const response = await fetch(path)
  if (!response.ok) throw new Error(await response.text())
  return response.json()
}

let lastChange: Promise<unknown> = Promise.resolve()

/** Changes go one at a time, so that they take effect in the order in which they were made. */
export function change(path: string, body: object = {}): Promise<Verdict> {
  const verdict = lastChange.then(async (): Promise<Verdict> => {
    try {
      const response = await fetch(path, { method: 'POST', body: JSON.stringify(body) })
      return response.ok ? await response.json() : { error: await response.text() }
    } catch {
      return { error: 'Roadhold is not running, so nothing was changed.' }
    }
  })
  lastChange = verdict
  return verdict
}

/** Settles once every change that has been made so far is answered. It is the same promise until another is made. */
export const changesDone = (): Promise<unknown> => lastChange
