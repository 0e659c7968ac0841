// Reads its own range of the file, so only the counts travel between threads.
import { file, parseStream, schema } from 'jsonlane';

const Entry = schema({ level: 'string' });

export default async function countLevels({ path, range }) {
  const counts = new Map();
  for await (const batch of parseStream(file(path, range), { schema: Entry }).batches()) {
    for (const { level } of batch) counts.set(level, (counts.get(level) ?? 0) + 1);
  }
  return counts;
}
