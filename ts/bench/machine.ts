import { availableParallelism, cpus } from 'node:os'

export const describeMachine = (): string =>
  `${cpus()[0]?.model.trim() ?? process.arch}, ${availableParallelism()} cores, ${process.platform}, Node ${process.versions.node}`
