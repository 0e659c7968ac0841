// A PostgreSQL cluster of its own for the tests and the benchmark: in a temporary folder, and on loopback alone.
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { appendFileSync, chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const DEBIAN = '/usr/lib/postgresql';
const SIGNALS = ['SIGINT', 'SIGTERM'];

/** The folder with initdb and pg_ctl: JSONLANE_POSTGRES_BIN, or the newest of Debian's. */
export function findPrograms() {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => b - a) : [];
  const folders = [process.env.JSONLANE_POSTGRES_BIN ?? versions.map((version) => join(DEBIAN, version, 'bin'))].flat();
  return folders.find((folder) => existsSync(join(folder, 'initdb')));
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** `settings` are lines for postgresql.conf. The server also stops when this process exits. */
export async function startServer(settings = []) {
  const programs = findPrograms();
  if (!programs) throw new Error("No PostgreSQL was found. Install Debian's postgresql, or set JSONLANE_POSTGRES_BIN");
  const folder = mkdtempSync(join(tmpdir(), 'jsonlane-postgres-'));
  const [data, passwordFile] = [join(folder, 'data'), join(folder, 'password')];
  const password = randomBytes(12).toString('hex');
  writeFileSync(passwordFile, password);

  // The server refuses to run as root.
  const idOf = (flag) => Number(execFileSync('id', [flag, 'nobody']));
  const owner = process.getuid() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : undefined;
  if (owner) for (const path of [folder, passwordFile]) chownSync(path, owner.uid, owner.gid);
  const run = (name, ...args) => execFileSync(join(programs, name), ['-D', data, ...args], { cwd: folder, ...owner });
  const stop = () => {
    process.off('exit', stop);
    for (const signal of SIGNALS) process.off(signal, interrupt);
    if (existsSync(join(data, 'postmaster.pid'))) run('pg_ctl', 'stop', '--mode=immediate');
    rmSync(folder, { recursive: true, force: true });
  };
  // The server is in a session of its own, so Ctrl-C would not reach it.
  const interrupt = (signal) => {
    stop();
    process.kill(process.pid, signal);
  };
  process.on('exit', stop);
  for (const signal of SIGNALS) process.on(signal, interrupt);

  run('initdb', '-U', 'loader', '-A', 'scram-sha-256', `--pwfile=${passwordFile}`, '-E', 'UTF8', '--locale=C', '-N');
  const port = await freePort();
  const lines = ["listen_addresses = '127.0.0.1'", `port = ${port}`, "unix_socket_directories = ''", ...settings];
  appendFileSync(join(data, 'postgresql.conf'), `${lines.join('\n')}\n`);
  run('pg_ctl', 'start', '--wait', '--log', join(folder, 'log'));
  const fields = { host: '127.0.0.1', port, user: 'loader', password, database: 'postgres' };
  return { fields, url: `postgres://loader:${password}@127.0.0.1:${port}/postgres`, stop };
}
