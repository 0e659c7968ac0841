// A server on loopback that parses each body. It answers `/echo` with the whole value, and `/` with its last member.
// Usage: forked with ours|peer; it sends its port.
const { createServer } = require('node:http');

const parse = process.argv[2] === 'ours' ? require('../../dist/index.js').parse : (body) => JSON.parse(body.toString());

function answer(path, body) {
  let value;
  try {
    value = parse(body);
  } catch (error) {
    if (error instanceof SyntaxError) return [400, 'invalid'];
    throw error;
  }
  return [200, JSON.stringify(path === '/echo' ? value : value.serial)];
}

const server = createServer((request, response) => {
  const chunks = [];
  request.on('data', (chunk) => chunks.push(chunk));
  request.on('end', () => {
    const [status, text] = answer(request.url, chunks.length === 1 ? chunks[0] : Buffer.concat(chunks));
    response.writeHead(status, { 'content-length': Buffer.byteLength(text) }).end(text);
  });
});

server.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('disconnect', () => process.exit());
