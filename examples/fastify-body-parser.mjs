// A Fastify server whose JSON bodies jsonlane parses.
//
//   node examples/fastify-body-parser.mjs [PORT]
//   curl -H 'content-type: application/json' -d '{"id": 9007199254740993}' http://127.0.0.1:3000/echo
import Fastify from 'fastify';
import { JsonError, parse, parseAsync, stringify } from 'jsonlane';

// Fastify's own parser refuses `__proto__` too.
const OPTIONS = { protoKeys: 'error', bigInts: 'bigint' };

// From here on, a body is parsed without holding up other requests.
const LARGE_BYTES = 1 << 20;

const app = Fastify({ bodyLimit: 50 << 20 });

app.addContentTypeParser('application/json', { parseAs: 'buffer' }, async (_request, body) => {
  try {
    return body.length < LARGE_BYTES ? parse(body, OPTIONS) : await parseAsync(body, OPTIONS);
  } catch (error) {
    // The message gives the cause and the place, and holds no value from the body.
    if (error instanceof JsonError) error.statusCode = 400;
    throw error;
  }
});

// JSON.stringify would throw on a bigint.
app.setReplySerializer((payload) => stringify(payload));

app.post('/echo', async (request) => ({ received: request.body }));

console.log(await app.listen({ host: '127.0.0.1', port: Number(process.argv[2] ?? 3000) }));
