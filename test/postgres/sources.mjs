import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { inspect } from 'node:util';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { file } from '../../dist/index.js';
import { at, write } from '../support/command.mjs';
import { column, columnsOf, errorOf, run } from './database.mjs';

const configOf = (source) => ({ dataSources: { t: source }, tables: { t: { columns: columnsOf({ n: 'INT' }) } } });

function fromFile(name, content, others) {
  write(name, content);
  return run(configOf({ path: at(name), ...others }));
}

async function serve(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `127.0.0.1:${server.address().port}`;
}

describe('sources', () => {
  test.each([
    ['a.json', '[{"n":1},{"n":2}]', {}, '1,2'],
    ['a.json', '{"n":1}', {}, '1'],
    ['a.json', '[]', {}, ''],
    ['a.json', '{"d":{"l":[{"n":1},{"n":2}]}}', { rootPath: 'd.l' }, '1,2'],
    ['a.json', '{"d":{"n":1,"m":{"n":2}}}', { rootPath: '$.d' }, '1'],
    ['a.json', '{"d":{"a":{"n":1},"b":{"n":2}}}', { rootPath: '$.d.*' }, '1,2'],
    ['a.json', '{"d":[]}', { rootPath: 'd' }, ''],
    ['a.json', '{"d":[]}', { rootPath: 'd[*]' }, ''],
    ['a.txt', '{"d":[{"n":1}]}\r\n{"d":{"n":2}}\r\n{}', { format: 'ndjson', rootPath: 'd' }, '1,2'],
    ['a.ndjson', '', {}, ''],
    ['a.ndjson', '[{"n":1}]', { format: 'json' }, '1'],
    ['a.jsonl.gz', gzipSync('{"n":1}\n{"n":2}'), {}, '1,2'],
    ['a.json', Buffer.from('\ufeff{"d":[{"n":1}]}', 'utf16le'), { rootPath: 'd' }, '1'],
    ['a.csv', 'm;n\r\nx;1\r\ny;\r\n', {}, '1,'],
    ['a.json5', '{d: [{n: 1},], /* no more */}', { rootPath: 'd' }, '1'],
  ])('case %#: %s', async (name, content, others, expected) => {
    await fromFile(name, content, others);
    expect((await column('SELECT n FROM t')).join()).toBe(expected);
  });

  test.each([
    ['a.json', '{"data":[{"n":1}]}', { rootPath: 'dada' }, /rootPath` matches nothing/],
    ['a.json', '{"data":[{"n":1}]}', { rootPath: 'dada[*]' }, /rootPath` matches nothing/],
    ['a.ndjson', '{"data":[{"n":1}]}', { rootPath: 'dada' }, /rootPath` matches nothing/],
    ['a.json', '{"data":[{"n":1}]}', {}, /tables.t.columns` match nothing.*rootPath/],
    ['a.csv', Buffer.from('n,m\n1,é\n', 'latin1'), {}, /windows-1252; if so, save it as UTF-8/],
    ['a.json', ' ', {}, /has no JSON in it/],
    ['a.json', '', { rootPath: 'data' }, /has no JSON in it/],
    ['a.json', '{"data":null,"errors":[]}', { rootPath: 'data' }, /or it is null/],
    ['a.json', '[{"n":1},2]', {}, /record 1 .*not an object/],
    ['a.json', '[{"n":1},\n{"n":', {}, /source "t".*line 2/],
  ])('what would load too little is an error: %s %s %j', async (name, content, others, reason) => {
    expect((await errorOf(fromFile(name, content, others))).message).toMatch(reason);
  });

  test("paths are relative to the config's file, which may have comments", async () => {
    mkdirSync(at('in'));
    write('in/a.json', '{"n":1}');
    write('in/load.jsonc', `\ufeff// the load\n${JSON.stringify(configOf({ path: 'a.json' }))}`);
    expect((await run(file(at('in/load.jsonc')))).tables).toEqual([{ name: 't', rows: 1 }]);
  });

  test('a URL is fetched once, with its login, and may be compressed', async () => {
    const logins = [];
    const host = await serve((request, response) => {
      logins.push(atob(request.headers.authorization.slice('Basic '.length)));
      response.end(gzipSync('{"d":[{"n":5}]}'));
    });
    vi.stubEnv('SOURCE_PASSWORD', 'p@ss/word');
    onTestFinished(vi.unstubAllEnvs);
    await run(configOf({ path: `http://me:\${SOURCE_PASSWORD}@${host}/a.json.gz?v=1`, rootPath: 'd' }));
    expect(await column('SELECT n FROM t')).toEqual(['5']);
    expect(logins).toEqual(['me:p@ss/word']);
  });

  test('a refusal and a download that is cut off are errors that show no secret', async () => {
    const host = await serve((request, response) => {
      if (request.url.startsWith('/gone')) response.writeHead(404).end();
      else response.write('{"n":1}\n', () => response.destroy());
    });
    for (const [path, reason] of [
      ['gone', '404'],
      ['cut.ndjson', 'closed'],
    ]) {
      const error = await errorOf(run(configOf({ path: `http://me:hunter2@${host}/${path}?token=hunter2` })));
      expect(error).toMatchObject({ code: 'JSONLANE_CANNOT_FETCH', message: expect.stringContaining(reason) });
      expect(inspect(error, { showHidden: true })).not.toContain('hunter2');
    }
  });
});
