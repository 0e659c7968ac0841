// Prints the errors in an NDJSON log while it downloads.
//
//   node examples/fetch-ndjson.mjs URL
import { parseStream, schema } from 'jsonlane';

const response = await fetch(process.argv[2]);
if (!response.ok) throw new Error(`The server answered ${response.status}`);

const errors = parseStream(response.body, {
  framing: 'lines',
  where: "@.level == 'error'",
  schema: schema({ time: 'string', message: 'string' }),
  onError: (error) => console.error(`Skipped: ${error.message}`),
});

// Each record comes as soon as its line has. Leaving the loop would cancel the download.
for await (const { time, message } of errors) console.log({ time, message });
