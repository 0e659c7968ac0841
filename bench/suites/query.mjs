import { parseLazy } from '../../dist/index.js';
import { race } from '../harness.mjs';
import { loadPeer } from '../peers.mjs';

const PATH = '$.statuses[?@.retweet_count > 0 && @.user.followers_count > 100].user.screen_name';

/** From bytes to the results of a filter, beside whichever JSONPath package is the faster in this run. */
export async function run({ files, time }) {
  const rows = [];
  for (const { name, bytes } of files.filter((file) => file.name === 'twitter.json')) {
    const { query } = await loadPeer('jsonpath-rfc9535');
    const compiled = (await loadPeer('json-p3')).compile(PATH);
    const jobs = {
      rfc9535: () => query(JSON.parse(bytes.toString()), PATH),
      p3: () => compiled.query(JSON.parse(bytes.toString())).values(),
      ours: () => parseLazy(bytes).query(PATH),
    };
    if (jobs.ours().length === 0) throw new Error(`${name}: the filter selects nothing`);
    const { rfc9535, p3, ours } = await race(jobs, { label: name, time });
    rows.push({ name, size: bytes.length, ours, peer: Math.min(rfc9535, p3) });
  }
  const beside = 'JSON.parse and jsonpath-rfc9535 or json-p3';
  return [{ job: 'parseLazy and a filter query', beside, target: { mean: 10 }, rows }];
}
