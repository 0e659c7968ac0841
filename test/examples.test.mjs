import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { root, runNode, temporaryFolder } from './support/child.mjs';

const env = { FORCE_COLOR: '0' };

function startExample(name, ...args) {
  const child = spawn(process.execPath, [join(root, 'examples', name), ...args], { env: { ...process.env, ...env } });
  onTestFinished(() => child.kill());
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return { nextLine: async () => (await lines.next()).value, stderr: text(child.stderr), closed: once(child, 'close') };
}

test('the Fastify parser keeps big integers in small and large bodies, and answers bad ones with 400', async () => {
  const address = await startExample('fastify-body-parser.mjs', '0').nextLine();
  expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  async function post(body) {
    const headers = { 'content-type': 'application/json' };
    const response = await fetch(`${address}/echo`, { method: 'POST', headers, body });
    return [response.status, await response.text()];
  }

  const body = '{"id":9007199254740993}';
  expect(await post(body)).toEqual([200, `{"received":${body}}`]);
  expect(await post(body.padEnd(2 << 20))).toEqual([200, `{"received":${body}}`]);
  expect(await post('[1,]')).toEqual([400, expect.stringContaining('Trailing comma')]);
  expect(await post('{"__proto__":{}}')).toEqual([400, expect.stringContaining('FORBIDDEN_KEY')]);
});

test('the fetch example prints a record before the response ends, and skips a bad line', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');
  const example = startExample('fetch-ndjson.mjs', `http://127.0.0.1:${server.address().port}/`);
  const [, response] = await once(server, 'request');

  response.write('{"level":"info"}\n{"level":"error","time":"09:00","message":"first"}\n{"level":"er');
  expect(await example.nextLine()).toBe("{ time: '09:00', message: 'first' }");
  response.end('ror","time":"09:01","message":"second"}\n<html>\n');
  expect(await example.nextLine()).toBe("{ time: '09:01', message: 'second' }");
  expect(await example.stderr).toMatch(/^Skipped: .*line 4/);
  expect(await example.closed).toEqual([0, null]);
});

test('the worker pool counts every line of a file once', () => {
  const path = join(temporaryFolder(), 'log.ndjson');
  const line = (_, index) => JSON.stringify({ level: index % 10 ? 'info' : 'error', pad: 'é'.repeat(index % 37) });
  writeFileSync(path, Array.from({ length: 5000 }, line).join('\n'));
  expect(runNode(['examples/worker-pool/main.mjs', path, '2'], { env })).toBe('{ error: 500, info: 4500 }\n');
});
