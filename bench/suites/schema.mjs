import { parse, schema } from '../../dist/index.js';
import { race } from '../harness.mjs';
import { variedDocuments } from '../varied-documents.mjs';

const beside = 'JSON.parse(buffer.toString()) and the same reads';

/** A few fields of a document. The peer picks the same ones, but checks nothing. */
export async function run({ files, time }) {
  return [await statuses(files, time), await events(time)];
}

async function statuses(files, time) {
  const Timeline = schema({
    statuses: [
      {
        id_str: 'string',
        created_at: 'string',
        text: 'string',
        retweet_count: 'number',
        user: { screen_name: 'string' },
      },
    ],
  });
  const pick = ({ id_str, created_at, text, retweet_count, user }) => ({
    id_str,
    created_at,
    text,
    retweet_count,
    user: { screen_name: user.screen_name },
  });
  const rows = [];
  for (const { name, bytes } of files.filter((file) => file.name === 'twitter.json')) {
    const jobs = {
      peer: () => ({ statuses: JSON.parse(bytes.toString()).statuses.map(pick) }),
      ours: () => parse(bytes, { schema: Timeline }),
    };
    rows.push({ name, size: bytes.length, ...(await race(jobs, { label: name, time })) });
  }
  return { job: 'schema, five fields of each status', beside, target: { mean: 15 }, rows };
}

async function events(time) {
  const Event = schema({ eventId: 'string', amount: 'number', accepted: 'boolean' });
  const pick = ({ eventId, amount, accepted }) => ({ eventId, amount, accepted });
  const documents = variedDocuments(1000, 4000).map(asEvent);

  // Each value is dropped at once, as a server does. The function that is returned gives them all, for checking.
  const each = (read) => () => {
    for (const bytes of documents) read(bytes);
    return () => documents.map(read);
  };
  const jobs = {
    peer: each((bytes) => pick(JSON.parse(bytes.toString()))),
    ours: each((bytes) => parse(bytes, { schema: Event })),
  };
  const name = `${documents.length} of about 1 kB`;
  const size = documents.reduce((sum, bytes) => sum + bytes.length, 0);
  const times = await race(jobs, { label: name, time: 2 * time, normalize: (allValues) => allValues() });
  return { job: 'schema, three fields', beside, target: { mean: 3 }, rows: [{ name, size, ...times }] };
}

/** The varied documents have no field in common, so each gets three: first, in the middle and last. */
function asEvent(bytes, index) {
  const members = Object.entries(JSON.parse(bytes.toString()));
  members.splice(members.length >> 1, 0, ['amount', ((index * 7919) % 100_000) / 100]);
  const eventId = `event-${(index * 2654435761).toString(16)}`;
  return Buffer.from(JSON.stringify({ eventId, ...Object.fromEntries(members), accepted: index % 3 > 0 }));
}
