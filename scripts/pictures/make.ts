// Makes the manual's pictures in docs/pictures/: `npm run screenshots`, or `npm run screenshots -- lap plan` for some.
import { makeHorizon, makeLatency, makeLight, makePlan } from './figures.ts'
import { makeLap } from './lap.ts'
import { shootGhost, shootHighway, shootLake } from './screenshots.ts'

const MAKERS: Record<string, () => void | Promise<void>> = {
  lap: makeLap,
  plan: makePlan,
  horizon: makeHorizon,
  latency: makeLatency,
  light: makeLight,
  lake: shootLake,
  ghost: shootGhost,
  highway: shootHighway,
}

const wanted = process.argv.slice(2)
for (const name of wanted.length > 0 ? wanted : Object.keys(MAKERS)) {
  if (!Object.hasOwn(MAKERS, name))
    throw new Error(`No picture is called ${name}. Name ${Object.keys(MAKERS).join(', ')}.`)
  await MAKERS[name]()
}
