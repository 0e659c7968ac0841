// A dry run: the statements that a load into an empty database would send.
import { countRows } from '../csv.js';
import type { CopyData, Session } from './session.js';
import type { Target } from './target.js';

export class Script implements Session, Target {
  readonly opensEarly = false;
  readonly isDry = true;
  readonly isInTransaction = false;
  text = '';

  async open(): Promise<Session> {
    return this;
  }

  async run(sql: string): Promise<number> {
    // Whoever pipes it to psql must not be left with tables that were emptied and never filled.
    this.text += sql === 'COMMIT' ? 'ROLLBACK; -- a real load ends with COMMIT\n' : `${sql};\n`;
    return 0;
  }

  async ask(): Promise<string[][]> {
    return [];
  }

  async copy(target: string, data: CopyData): Promise<void> {
    let rows = 0;
    for await (const chunk of data) rows += countRows(chunk);
    this.text += `-- ${rows} ${rows === 1 ? 'row' : 'rows'}, not shown\nCOPY ${target} FROM STDIN (FORMAT csv);\n\\.\n`;
  }

  async close(): Promise<void> {}
}
