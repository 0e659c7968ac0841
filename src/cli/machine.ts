import { cpus } from 'node:os';
import { version } from './version.js';

/** One line that says what is running on what, to go with a measurement or a bug report. */
export function describeMachine(): string {
  const cpu = cpus()[0]?.model.trim() || 'unknown CPU';
  return `jsonlane ${version}, Node ${process.versions.node}, ${process.platform} ${process.arch}, ${cpu}`;
}
