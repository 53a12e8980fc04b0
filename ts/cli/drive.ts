import type { Command } from 'commander'
import { addDriveHighway } from './drive-highway.ts'
import { addDriveLake } from './drive-lake.ts'
import { addDrivePath } from './drive-path.ts'

export function addDrive(program: Command): void {
  const drive = program.command('drive').description('drive in the built-in simulator, far faster than real time')
  addDriveLake(drive)
  addDriveHighway(drive)
  addDrivePath(drive)
}
