// Makes the manual's pictures in docs/pictures/: `npm run screenshots`, or `npm run screenshots -- lap plan` for some.
import { makeCost, makeHorizon, makeLatency, makeLight, makePlan } from './figures.ts'
import { makeLap } from './lap.ts'
import { shootGhost, shootHighway, shootLake, shootPath } from './screenshots.ts'

const MAKERS: Record<string, () => void | Promise<void>> = {
  lap: makeLap,
  plan: makePlan,
  horizon: makeHorizon,
  latency: makeLatency,
  cost: makeCost,
  light: makeLight,
  lake: shootLake,
  ghost: shootGhost,
  highway: shootHighway,
  path: shootPath,
}

const wanted = process.argv.slice(2)
for (const name of wanted.length > 0 ? wanted : Object.keys(MAKERS)) {
  if (!Object.hasOwn(MAKERS, name))
    throw new Error(`No picture is called ${name}. Name ${Object.keys(MAKERS).join(', ')}.`)
  await MAKERS[name]()
}
