import { SaxParser } from '../../dist/index.js';
import { race } from '../harness.mjs';
import { loadPeer } from '../peers.mjs';

const CHUNK = 1 << 16;

const newTally = () => ({ marks: 0, characters: 0, numbers: 0, literals: 0 });

function feed(parser, bytes) {
  for (let at = 0; at < bytes.length; at += CHUNK) parser.write(bytes.subarray(at, at + CHUNK));
  parser.end();
}

function withSax(bytes) {
  const tally = newTally();
  const mark = () => tally.marks++;
  const text = (piece) => (tally.characters += piece.length);
  const literal = () => tally.literals++;
  const handlers = {
    onObjectStart: mark,
    onObjectEnd: mark,
    onArrayStart: mark,
    onArrayEnd: mark,
    onKey: text,
    onString: text,
    onNumber: () => tally.numbers++,
    onBoolean: literal,
    onNull: literal,
  };
  feed(new SaxParser(handlers), bytes);
  return tally;
}

/** The peer, made to hand numbers over as written too, so that neither side converts them. */
async function loadTokenizer() {
  const { Tokenizer, TokenType } = await loadPeer('@streamparser/json');
  const { COLON, COMMA, STRING, NUMBER, TRUE, FALSE, NULL } = TokenType;
  class TextTokenizer extends Tokenizer {
    parseNumber(text) {
      return text;
    }
  }
  return (bytes) => {
    const tally = newTally();
    const tokenizer = new TextTokenizer();
    tokenizer.onToken = ({ token, value }) => {
      if (token === STRING) tally.characters += value.length;
      else if (token === NUMBER) tally.numbers++;
      else if (token === TRUE || token === FALSE || token === NULL) tally.literals++;
      else if (token !== COLON && token !== COMMA) tally.marks++;
    };
    feed(tokenizer, bytes);
    return tally;
  };
}

/** Events from 64 KiB chunks, with every handler set. */
export async function run({ files, time }) {
  const withTokenizer = await loadTokenizer();
  const rows = [];
  for (const { name, bytes } of files) {
    const times = await race({ peer: () => withTokenizer(bytes), ours: () => withSax(bytes) }, { label: name, time });
    rows.push({ name, size: bytes.length, ...times });
  }
  return [{ job: 'SaxParser', beside: "@streamparser/json's Tokenizer", target: { mean: 4 }, rows }];
}
