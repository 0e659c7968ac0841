import { execFileSync } from 'node:child_process';
import { getEventListeners } from 'node:events';
import { createReadStream, readdirSync, readlinkSync, writeFileSync } from 'node:fs';
import { open, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import zlib from 'node:zlib';

import { describe, expect, onTestFinished, test } from 'vitest';
import { file } from '../src/stream/file.ts';
import { openSource } from '../src/stream/source.ts';
import { inChild, temporaryFolder } from './support/child.mjs';
import { cut, encoded, everySize } from './support/chunks.mjs';

const TEXT = '{"é":"€😀"}\n[1]\r\n\n"last"';
const BYTES = Buffer.from(TEXT);
const LONG = Buffer.from(Array.from({ length: 60_000 }, (_, id) => `{"id":${(id * 7919) % 100_003}}\n`).join(''));
const isLinux = process.platform === 'linux';

const opened = (source, settings) => openSource(source, { encoding: 'utf-8', strict: false, ...settings });

/** Reads a source to its end or its error, `room` bytes at a time. */
async function drain(source, settings, room = 1 << 16) {
  const reader = opened(source, settings);
  const into = Buffer.alloc(room + 1);
  const reads = [];
  let error;
  try {
    for (let count = await reader.read(into, 1); count > 0; count = await reader.read(into, 1)) {
      reads.push(Buffer.from(into.subarray(1, 1 + count)));
    }
  } catch (thrown) {
    error = thrown;
  }
  await reader.close();
  const bytes = Buffer.concat(reads);
  return { reader, reads, bytes, text: bytes.toString(), error };
}

function saved(bytes) {
  const path = join(temporaryFolder(), 'data');
  writeFileSync(path, bytes);
  return path;
}

async function* slowly(chunks) {
  for (const chunk of chunks) yield await nextTurn(chunk);
}

function isOpen(path) {
  return readdirSync('/proc/self/fd').some((fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`) === path;
    } catch {
      return false; // the listing's own descriptor
    }
  });
}

describe('kinds of source', () => {
  test.each(
    Object.entries({
      string: () => [TEXT, BYTES.length],
      Buffer: () => [BYTES, BYTES.length],
      ArrayBuffer: () => [new Uint8Array(BYTES).buffer, BYTES.length],
      DataView: () => [new DataView(BYTES.buffer, BYTES.byteOffset, BYTES.length), BYTES.length],
      Blob: () => [new Blob([TEXT]), BYTES.length],
      file: () => [file(saved(BYTES)), BYTES.length],
      'file URL': () => [file(pathToFileURL(saved(BYTES))), BYTES.length],
      array: () => [['', ...cut(TEXT, 1), '']],
      'async generator': () => [slowly(cut(BYTES, 3))],
      'Node stream': () => [createReadStream(saved(BYTES), { highWaterMark: 2 })],
      'web stream': () => [Readable.toWeb(Readable.from(cut(BYTES, 5)))],
    }),
  )('a %s gives its UTF-8 and its progress', async (_, make) => {
    for (const room of [1, 7, 999]) {
      const [source, totalBytes] = make();
      const { text, error, reader } = await drain(source, {}, room);
      expect([text, error, reader.bytesRead, reader.totalBytes]).toEqual([TEXT, undefined, BYTES.length, totalBytes]);
    }
  });

  test.each([undefined, null, 1, {}, new Uint16Array(1), Promise.resolve('1')])('%o is refused at once', (source) => {
    expect(() => opened(source)).toThrow(TypeError);
  });

  test('a chunk of another type is refused, after the chunks before it', async () => {
    expect(await drain(['1', {}])).toMatchObject({ text: '1', error: expect.any(TypeError) });
  });

  test('a producer may reuse its chunk', async () => {
    function* reusing() {
      const chunk = Buffer.alloc(2);
      for (const pair of cut(encoded(`\ufeff${TEXT}`, 'utf-16le'), 2)) yield chunk.fill(pair);
    }
    expect((await drain(reusing(), {}, 1)).text).toBe(TEXT);
    expect((await drain(slowly(reusing()), {}, 1)).text).toBe(TEXT);
  });

  test('chunks that are ready become one read, which does not wait for more', async () => {
    async function* thenSilent() {
      yield* cut(BYTES, 1);
      await new Promise(() => {});
    }
    const reader = opened(thenSilent());
    expect(await reader.read(Buffer.alloc(999), 0)).toBe(BYTES.length);
    await reader.close();
  });

  test("a source's error comes after its bytes", async () => {
    const error = new Error('reset');
    async function* failing() {
      yield '[1';
      throw error;
    }
    expect(await drain(failing())).toMatchObject({ text: '[1', error });
  });

  test('a missing file fails at the first read', async () => {
    expect((await drain(file(join(temporaryFolder(), 'missing')))).error.code).toBe('ENOENT');
  });

  test('importing jsonlane loads neither zlib nor net', () => {
    const added = inChild((require) => {
      const before = new Set(process.moduleLoadList);
      require('jsonlane');
      return process.moduleLoadList.filter((name) => !before.has(name));
    });
    expect(added.filter((name) => /^NativeModule (zlib|net|stream|fs\/promises)$/.test(name))).toEqual([]);
  });
});

describe('encodings', () => {
  /** The origin's offset before each character, and at the end. */
  function offsetsOf({ reader: { origin }, text }) {
    const offsets = [origin.offset];
    for (const character of text) {
      origin.advance(Buffer.from(character));
      offsets.push(origin.offset);
    }
    return offsets;
  }

  test.each([
    ['a string', '\ufeffaé😀', {}, [1, 2, 3, 5]],
    ['UTF-8', Buffer.from('\ufeffaé😀'), {}, [3, 4, 6, 10]],
    ['UTF-16LE', encoded('\ufeffaé😀', 'utf-16le'), {}, [2, 4, 6, 10]],
    ['UTF-16BE', encoded('aé😀', 'utf-16be'), { encoding: 'utf-16be' }, [0, 2, 4, 8]],
    ['UTF-32LE', encoded('\ufeffaé😀', 'utf-32le'), { encoding: 'koi8-r' }, [4, 8, 12, 16]],
    ['UTF-32BE', encoded('\ufeffaé😀', 'utf-32be'), {}, [4, 8, 12, 16]],
    ['GB 18030', Buffer.from('61a8a69439fc36', 'hex'), { encoding: 'gb18030' }, [0, 1, 3, 7]],
  ])('%s gives the same text and offsets for every chunk size', async (_, input, settings, offsets) => {
    const sources = everySize(input).map((size) => cut(input, size));
    for (const source of typeof input === 'string' ? sources : [...sources, file(saved(input))]) {
      const result = await drain(source, settings);
      expect([result.text, offsetsOf(result)]).toEqual(['aé😀', offsets]);
      expect(result.reader.isTrusted).toBe(typeof input === 'string');
    }
  });

  test('offsets in a legacy encoding stay right over long pieces', async () => {
    const input = Buffer.from('a\x82\xa0\xb1'.repeat(50_000), 'latin1');
    const { bytes, reader } = await drain(input, { encoding: 'shift_jis' });
    expect(bytes.toString()).toBe('aあｱ'.repeat(50_000));
    for (const piece of cut(bytes.subarray(0, 7 * 40_000), 9973)) reader.origin.advance(piece);
    expect(reader.origin.offset).toBe(4 * 40_000);
  });

  test('lone surrogates in strings are kept as WTF-8, and pairs are joined', async () => {
    const input = 'é\ud800😀\udc00\ud83d';
    for (const size of everySize(input)) {
      expect((await drain(cut(input, size))).bytes.toString('hex')).toBe('c3a9eda080f09f9880edb080eda0bd');
    }
  });

  test.each([
    ['fffe310000d83100', 'utf-8', 'utf-16le'],
    ['fffe310031', 'utf-8', 'utf-16le'],
    ['318222', 'shift_jis', 'shift_jis'],
  ])('invalid bytes (%s) end the text with 0xFF', async (hex, encoding, badEncoding) => {
    const input = Buffer.from(hex, 'hex');
    for (const size of everySize(input)) {
      const { bytes, reader } = await drain(cut(input, size), { encoding });
      expect([bytes.toString('hex'), reader.badEncoding]).toEqual(['31ff', badEncoding]);
    }
  });

  test('bytes among strings are checked, since the text is trusted', async () => {
    expect((await drain(['a', ...cut(Buffer.from('😀'), 1), 'b'])).text).toBe('a😀b');
    const { bytes, reader } = await drain(['a', Buffer.of(0x62, 0xe9), 'c']);
    expect([bytes.toString('hex'), reader.badEncoding]).toEqual(['6162ff', 'utf-8']);
  });

  test('what only starts like a mark is kept', async () => {
    expect((await drain(cut(Buffer.of(0xef, 0xbb), 1))).bytes.toString('hex')).toBe('efbb');
  });

  test('strict refuses a mark', async () => {
    const marked = Buffer.from('\ufeff1');
    for (const source of ['\ufeff1', cut(marked, 1), file(saved(marked)), file(saved(zlib.gzipSync(marked)))]) {
      expect((await drain(source, { strict: true })).error.code).toBe('INVALID_UTF8');
    }
  });
});

describe.each([
  ['gzip', zlib.gzipSync],
  ['zstd', zlib.zstdCompressSync],
])('%s', (_, compress) => {
  const supported = test.skipIf(compress === undefined);

  supported('is read through all its members, and progress counts its own bytes', async () => {
    const parts = [LONG, Buffer.alloc(0), Buffer.alloc(300_000, ' '), BYTES];
    const packed = Buffer.concat(parts.map((part) => compress(part)));
    const { bytes, error, reader } = await drain(file(saved(packed)));
    expect([bytes.equals(Buffer.concat(parts)), error]).toEqual([true, undefined]);
    expect([reader.bytesRead, reader.totalBytes]).toEqual([packed.length, packed.length]);
  });

  supported('is an error wherever it is cut off', async () => {
    const member = compress(BYTES);
    const packed = Buffer.concat([member, member]);
    for (let length = 4; length < packed.length; length++) {
      const { bytes, error } = await drain(file(saved(packed.subarray(0, length))));
      expect(error?.code).toBe(length === member.length ? undefined : 'UNEXPECTED_END');
      expect(bytes).toEqual(Buffer.concat([BYTES, BYTES]).subarray(0, bytes.length));
      if (length >= member.length) expect(bytes.length).toBeGreaterThanOrEqual(BYTES.length);
    }
  });

  supported('delivers what comes before the cut', async () => {
    const { bytes, error } = await drain(file(saved(compress(LONG).subarray(0, -20))));
    expect(error).toMatchObject({ code: 'UNEXPECTED_END', offset: bytes.length });
    expect(bytes.length).toBeGreaterThan(LONG.length - 2 ** 17);
  });

  supported('is an error if other data follows it', async () => {
    for (const rest of ['other data', '\0\0\0\0other data']) {
      const { error } = await drain(file(saved(Buffer.concat([compress(BYTES), Buffer.from(rest)]))));
      expect(error.code).toBe('JSONLANE_BAD_COMPRESSION');
    }
  });
});

test('gzip with a wrong checksum is an error, and zeros after it are padding', async () => {
  const packed = zlib.gzipSync(BYTES);
  const padded = Buffer.concat([packed, Buffer.alloc(600_000)]);
  expect(await drain(file(saved(padded)))).toMatchObject({ text: TEXT, error: undefined });
  packed[packed.length - 6] ^= 1;
  expect((await drain(file(saved(packed)))).error.code).toBe('JSONLANE_BAD_COMPRESSION');
});

test.runIf(zlib.zstdCompressSync)('zstd may have skippable frames and checksums', async () => {
  const skippable = Buffer.from('502a4d1802000000abcd', 'hex');
  const frame = zlib.zstdCompressSync(BYTES, { params: { [zlib.constants.ZSTD_c_checksumFlag]: 1 } });
  const packed = Buffer.concat([skippable, frame, skippable, frame]);
  expect(await drain(file(saved(packed)))).toMatchObject({ text: TEXT + TEXT, error: undefined });
  packed[packed.length - 1] ^= 1;
  expect((await drain(file(saved(packed)))).error.code).toBe('JSONLANE_BAD_COMPRESSION');
});

test.skipIf(zlib.zstdCompressSync)('zstd says which Node it needs', async () => {
  const { error } = await drain(file(saved(Buffer.from('28b52ffd2001090000', 'hex'))));
  expect(error.code).toBe('JSONLANE_NO_ZSTD');
});

describe('ranges', () => {
  test.each([TEXT, `\ufeff${TEXT}\n`])('give exactly the lines that start in them, in %j', async (text) => {
    const content = Buffer.from(text);
    const path = saved(content);
    const lines = [...content.toString('latin1').matchAll(/[^\n]*\n|[^\n]+/g)];
    for (let start = 0; start <= content.length + 1; start++) {
      for (let end = start; end <= content.length + 1; end++) {
        const inside = lines.filter(({ index }) => index >= start && index < end);
        const expected = Buffer.from(inside.join(''), 'latin1').toString();
        const mark = expected.startsWith('\ufeff') ? 3 : 0;
        const { text, error, reader } = await drain(file(path, { start, end }), {}, 9);
        expect([text, error, reader.isRange]).toEqual([expected.slice(mark / 3), undefined, true]);
        expect(reader.bytesRead).toBe(reader.totalBytes);
        if (inside.length > 0) expect(reader.origin.offset).toBe(inside[0].index + mark);
      }
    }
  });

  test('tile a file whose lines are longer than they are', async () => {
    const content = Buffer.concat([LONG, Buffer.alloc(400_000, '1'), LONG]);
    const path = saved(content);
    const parts = [];
    for (let start = 0; start < content.length; start += 150_001) {
      parts.push((await drain(file(path, { start, end: start + 150_001 }), {}, 1 << 20)).bytes);
    }
    expect(Buffer.concat(parts).equals(content)).toBe(true);
  });

  test.each([
    [zlib.gzipSync(BYTES), {}, /gzip/],
    [encoded('\ufeff1\n2', 'utf-16le'), {}, /utf-16le/],
    [BYTES, { encoding: 'windows-1252' }, /windows-1252/],
  ])('need uncompressed UTF-8 (%#)', async (content, settings, message) => {
    const { error } = await drain(file(saved(content), { start: 4 }), settings);
    expect(error).toMatchObject({ code: 'JSONLANE_BAD_RANGE', message: expect.stringMatching(message) });
  });

  test.each([
    [1],
    ['a', null],
    ['a', { start: -1 }],
    ['a', { end: 1.5 }],
    ['a', { start: 2, end: 1 }],
    ['a', { to: 1 }],
  ])('file(%j, %j) is a TypeError', (...values) => {
    expect(() => file(...values)).toThrow(TypeError);
  });
});

describe('letting go', () => {
  const into = Buffer.alloc(4);

  test('abort rejects a pending read with its reason, and leaves no listener', async () => {
    const controller = new AbortController();
    const reader = opened(new PassThrough(), { signal: controller.signal });
    const pending = reader.read(into, 0);
    controller.abort('why');
    await expect(pending).rejects.toBe('why');
    await expect(reader.read(into, 0)).rejects.toBe('why');
    expect(getEventListeners(controller.signal, 'abort')).toEqual([]);
    await reader.close();
  });

  test('close returns an iterator', async () => {
    const chunks = slowly(cut(BYTES, 8));
    const reader = opened(chunks);
    await reader.read(into, 0);
    await reader.close();
    expect((await chunks.next()).done).toBe(true);
  });

  test('close ends silent streams while a read is pending', async () => {
    const node = new PassThrough();
    let isCancelled = false;
    const web = new ReadableStream({ cancel: () => (isCancelled = true) });
    for (const source of [node, web]) {
      const reader = opened(source);
      const rejection = expect(reader.read(into, 0)).rejects.toMatchObject({ code: 'JSONLANE_CLOSED' });
      await reader.close();
      await rejection;
    }
    expect([node.destroyed, isCancelled, web.locked]).toEqual([true, true, false]);
  });

  test('a server can still answer a request that it stopped reading', async () => {
    const server = createServer(async (request, response) => {
      const reader = opened(request);
      await reader.read(Buffer.alloc(999), 0);
      await reader.close();
      response.end('refused');
    });
    onTestFinished(() => server.close().closeAllConnections());
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    const body = new ReadableStream({ start: (controller) => controller.enqueue(BYTES) });
    const response = await fetch(`http://127.0.0.1:${server.address().port}`, { method: 'POST', body, duplex: 'half' });
    expect(await response.text()).toBe('refused');
  });

  test.runIf(isLinux)('a file is open only from the first read until close', async () => {
    for (const path of [saved(LONG), saved(zlib.gzipSync(LONG))]) {
      const reader = opened(file(path));
      await nextTurn();
      expect(isOpen(path)).toBe(false);
      await reader.read(into, 0);
      expect(isOpen(path)).toBe(true);
      await reader.close();
      expect(isOpen(path)).toBe(false);

      const early = opened(file(path));
      await Promise.allSettled([early.read(into, 0), early.close()]);
      expect(isOpen(path)).toBe(false);
    }
  });
});

describe.runIf(isLinux)('a named pipe', () => {
  function namedPipe() {
    const path = join(temporaryFolder(), 'pipe');
    execFileSync('mkfifo', [path]);
    return path;
  }

  test('is read to its end, compressed or not', async () => {
    for (const content of [LONG, zlib.gzipSync(LONG)]) {
      const path = namedPipe();
      const [{ bytes, reader }] = await Promise.all([drain(file(path)), writeFile(path, content)]);
      expect([bytes.equals(LONG), reader.totalBytes]).toEqual([true, undefined]);
    }
  });

  test('delivers a single byte at once, and can be closed while silent', async () => {
    const path = namedPipe();
    const reader = opened(file(path));
    const first = reader.read(Buffer.alloc(9), 0);
    const writer = await open(path, 'w');
    await writer.write('1');
    expect(await first).toBe(1);
    await Promise.allSettled([reader.read(Buffer.alloc(9), 0), reader.close()]);
    await expect(writer.write('2')).rejects.toMatchObject({ code: 'EPIPE' });
    await writer.close();
  });

  test('has no ranges', async () => {
    expect((await drain(file(namedPipe(), { start: 1 }))).error.code).toBe('JSONLANE_BAD_RANGE');
  });
});
