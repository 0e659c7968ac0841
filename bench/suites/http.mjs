import { fork } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { median } from '../../dist/cli/bench/kit.js';
import { getImplementation } from '../../dist/index.js';
import { variedDocuments } from '../varied-documents.mjs';

const CONNECTIONS = 32;
const TURNS = 5;
const SETS = [
  { name: 'bodies of 1 kB', size: 1000, count: 2000 },
  { name: 'bodies of 10 kB', size: 10_000, count: 1000 },
  { name: 'bodies of 100 kB', size: 100_000, count: 200 },
];

/** Whole requests, with their right answers. One in 50 is cut short, and one in 23 asks for its whole value back. */
function exchangesOf({ size, count }) {
  return variedDocuments(size, count).map((document, serial) => {
    const text = JSON.stringify({ ...JSON.parse(document), serial });
    const [path, sent, status, answer] =
      serial % 50 === 49
        ? ['/', text.slice(0, -1), 400, 'invalid']
        : serial % 23 === 0
          ? ['/echo', text, 200, text]
          : ['/', text, 200, `${serial}`];
    const head = `POST ${path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: ${Buffer.byteLength(sent)}\r\n\r\n`;
    return { request: Buffer.from(head + sent), status: `HTTP/1.1 ${status}`, answer: Buffer.from(answer) };
  });
}

/** Sends a request as soon as the last is answered. Node's own client would cost more than the server does. */
function keepAsking(port, nextExchange, latencies) {
  return new Promise((resolve, reject) => {
    const socket = connect({ port, host: '127.0.0.1', noDelay: true }, ask);
    let exchange;
    let sentAt;
    let received;
    function ask() {
      exchange = nextExchange();
      if (!exchange) return socket.end();
      received = undefined;
      sentAt = performance.now();
      socket.write(exchange.request);
    }
    socket.on('data', (chunk) => {
      received = received ? Buffer.concat([received, chunk]) : chunk;
      const headEnd = received.indexOf('\r\n\r\n');
      if (headEnd < 0) return;
      const head = received.toString('latin1', 0, headEnd);
      const body = received.subarray(headEnd + 4);
      if (body.length < Number(/content-length: (\d+)/i.exec(head)?.[1])) return;
      latencies.push(performance.now() - sentAt);
      if (head.startsWith(exchange.status) && body.equals(exchange.answer)) ask();
      else socket.destroy(new Error('The server gave a wrong answer'));
    });
    socket.on('error', reject);
    socket.on('close', () => (exchange ? reject(new Error('The server hung up')) : resolve()));
  });
}

async function load(port, exchanges, time) {
  const latencies = [];
  const started = performance.now();
  let sent = 0;
  const next = () => (performance.now() - started < time ? exchanges[sent++ % exchanges.length] : undefined);
  await Promise.all(Array.from({ length: CONNECTIONS }, () => keepAsking(port, next, latencies)));
  return { perRequest: (performance.now() - started) / latencies.length, latencies };
}

function summaryOf(turns) {
  const latencies = Float64Array.from(turns.flatMap((turn) => turn.latencies)).sort();
  return { rate: median(turns.map((turn) => turn.perRequest)), time: latencies[Math.floor(0.99 * latencies.length)] };
}

/** The same server with each parser, each in its own process, under load by turns. Every answer is checked. */
export async function run({ time }) {
  const script = join(import.meta.dirname, '../probes/http-server.cjs');
  const env = { ...process.env, JSONLANE_IMPLEMENTATION: getImplementation() };
  const servers = ['ours', 'peer'].map((side) => fork(script, [side], { env }));
  const results = [];
  try {
    const ports = await Promise.all(servers.map(async (server) => (await once(server, 'message'))[0]));
    for (const set of SETS) {
      const exchanges = exchangesOf(set);
      const turns = [[], []];
      for (const port of ports) await load(port, exchanges, 2 * time);
      for (let turn = 0; turn < TURNS; turn++) {
        for (const side of turn % 2 ? [1, 0] : [0, 1]) turns[side].push(await load(ports[side], exchanges, 2 * time));
      }
      results.push({ ...set, ours: summaryOf(turns[0]), peer: summaryOf(turns[1]) });
    }
  } finally {
    for (const server of servers) server.kill();
  }
  const compare = (job, unit) => ({
    job,
    beside: 'the same on JSON.parse(buffer.toString())',
    unit,
    rows: results.map(({ name, size, ours, peer }) => ({ name, size, ours: ours[unit], peer: peer[unit] })),
  });
  return [compare('requests to an HTTP server', 'rate'), compare('p99 of an HTTP server', 'time')];
}
