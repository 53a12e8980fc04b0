import { defineConfig } from 'vitest/config'
import { BaseSequencer, type TestSpecification } from 'vitest/node'

/** The files in the order in which the command names them. */
class AsNamed extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    return files.toSorted((a, b) => process.argv.indexOf(a.moduleId) - process.argv.indexOf(b.moduleId))
  }
}

export default defineConfig({
  test: {
    include: ['__test__/**/*.test.ts'],
    // A busy machine must not pass for a mutant that was caught.
    testTimeout: 0,
    hookTimeout: 0,
    bail: 1,
    maxWorkers: 1,
    sequence: { sequencer: AsNamed },
  },
})
