export { type PathFile, type ReadPathOptions, readPath } from './read-path.ts'
