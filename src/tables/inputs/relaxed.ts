// JSON5, JSONC (which is a subset of it) and Hjson as JSON, a token at a time. Their libraries round long numbers and
// hold the whole value. Each token keeps its line, and its column where there is room, for the sake of later errors.
import { escapeToken } from '../../errors/printable.js';
import { identifier, literalJson, multilineValue, stringEnd, TokenFault, unquoted } from './relaxed-tokens.js';
import { type Converter, countLineBreaks, LONGEST_ITEM, type SourceText } from './source-text.js';

enum Expected {
  Document,
  /** A key or an element, or the end of the container. */
  Item,
  Colon,
  Value,
  Comma,
}

interface Container {
  /** `''` for an Hjson root without braces, which ends with the input. */
  readonly closer: '}' | ']' | '';
  /** The current key or index. */
  step: string | number;
  hasItems: boolean;
}

/** No token depends on more than so many characters after its end. */
const LOOKAHEAD = 4;

const JSON5_SPACE = /\s+|\/\/[^\r\n\u2028\u2029]*/y;
const JSON5_WORD = /[^\s,:[\]{}"'/]+/y;
const HJSON_SPACE = /[ \t\r\n]+|(?:#|\/\/)[^\r\n]*/y;
const HJSON_KEY = /[^ \t\r\n,:[\]{}]+/y;
const HJSON_LITERAL = /(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)[ \t]*(?=[\r\n,\]}#]|\/[/*]|$)/y;
const HJSON_TEXT = /[^,:[\]{}][^\r\n]*/y;

export class RelaxedConverter implements Converter {
  readonly skipped = 0;
  private expected = Expected.Document;
  private readonly containers: Container[] = [];
  private at = 0;
  /** Of `at` in the source, and of the end of the JSON. From 0. */
  private column = 0;
  private jsonColumn = 0;
  private json = '';
  /** What goes before the next token. A comma waits, as it may turn out to be a trailing one. */
  private prefix = '';

  constructor(
    private readonly source: SourceText,
    private readonly isHjson: boolean,
  ) {}

  *convert(): Generator<string> {
    const { source } = this;
    let fault: TokenFault | undefined;
    try {
      while (this.at < source.text.length && this.step());
      if (source.isLast) this.end();
      if (source.text.length - this.at > LONGEST_ITEM) {
        throw new TokenFault('SIZE_LIMIT', `A string or a comment is over ${LONGEST_ITEM} characters long`);
      }
    } catch (error) {
      if (!(error instanceof TokenFault)) throw error;
      fault = error;
    }
    yield this.json;
    if (fault) throw source.errorAt(this.at + fault.offset, fault.code, fault.reason, this.pointer());
    source.drop(this.at);
    this.json = '';
    this.at = 0;
  }

  private pointer(): string {
    const { containers, expected } = this;
    const isInValue = expected === Expected.Value || expected === Expected.Colon;
    return (isInValue ? containers : containers.slice(0, -1))
      .map(({ step }) => `/${escapeToken(String(step))}`)
      .join('');
  }

  /** Takes one token, or returns false if that needs more text. */
  private step(): boolean {
    const { text } = this.source;
    const { at, containers } = this;
    if (!this.isSettled(at + 1)) return false;
    const spaceEnd = this.endOf(this.isHjson ? HJSON_SPACE : JSON5_SPACE);
    if (spaceEnd > at) return this.pass(spaceEnd);
    if (text.startsWith('/*', at)) return this.pass(this.after('*/', at + 2, 'a comment'));
    const container = containers[containers.length - 1];
    const character = text[at];
    switch (this.expected) {
      case Expected.Document:
        if (this.isHjson && character !== '{' && character !== '[') return this.open('');
        return this.value();
      case Expected.Colon:
        if (character !== ':') throw new TokenFault('UNEXPECTED_TOKEN', "Expected ':' after the key");
        this.expected = Expected.Value;
        return this.emit(at + 1, ':');
      case Expected.Value:
        return this.value();
      case Expected.Item:
        if (character === container.closer) return this.close();
        if (container.hasItems) this.prefix = ',';
        if (container.closer !== ']') return this.key(container);
        container.step = container.hasItems ? Number(container.step) + 1 : 0;
        container.hasItems = true;
        this.expected = Expected.Value;
        return true;
      default:
        if (character === container.closer) return this.close();
        if (character !== ',' && !this.isHjson) {
          throw new TokenFault('UNEXPECTED_TOKEN', `Expected ',' or '${container.closer}'`);
        }
        this.expected = Expected.Item;
        return character !== ',' || this.pass(at + 1);
    }
  }

  private key(container: Container): boolean {
    const { text } = this.source;
    const isQuoted = text[this.at] === '"' || text[this.at] === "'";
    const end = isQuoted ? this.quotedEnd() : this.endOf(this.isHjson ? HJSON_KEY : JSON5_WORD);
    if (!this.isSettled(end)) return false;
    if (end === this.at) throw new TokenFault('UNEXPECTED_TOKEN', 'Expected a key');
    const token = text.slice(this.at, end);
    container.step = isQuoted ? unquoted(token, this.isHjson) : this.isHjson ? token : identifier(token);
    container.hasItems = true;
    this.expected = Expected.Colon;
    return this.emit(end, JSON.stringify(container.step));
  }

  private value(): boolean {
    const { text } = this.source;
    const { at, isHjson } = this;
    if (text[at] === '{' || text[at] === '[') return this.open(text[at] === '{' ? '}' : ']');
    if (isHjson && text.startsWith("'''", at)) {
      const end = this.after("'''", at + 3, 'a multiline string');
      return this.scalar(end, (token) => JSON.stringify(multilineValue(token, this.column)));
    }
    if (text[at] === '"' || text[at] === "'") {
      return this.scalar(this.quotedEnd(), (token) => JSON.stringify(unquoted(token, isHjson)));
    }
    if (!isHjson) return this.scalar(this.endOf(JSON5_WORD), literalJson);
    const literalEnd = this.endOf(HJSON_LITERAL);
    if (literalEnd > at) return this.scalar(literalEnd, (token) => token);
    return this.scalar(this.endOf(HJSON_TEXT), (token) => JSON.stringify(token.trimEnd()));
  }

  private scalar(end: number, toJson: (token: string) => string): boolean {
    if (!this.isSettled(end)) return false;
    if (end === this.at) throw new TokenFault('UNEXPECTED_TOKEN', 'Expected a value');
    this.emit(end, toJson(this.source.text.slice(this.at, end)));
    return this.endValue();
  }

  private open(closer: Container['closer']): boolean {
    if (closer === '') this.prefix += '{';
    else this.emit(this.at + 1, closer === '}' ? '{' : '[');
    this.containers.push({ closer, step: '', hasItems: false });
    this.expected = Expected.Item;
    return true;
  }

  private close(): boolean {
    this.emit(this.at + 1, this.source.text[this.at]);
    this.containers.pop();
    return this.endValue();
  }

  private endValue(): boolean {
    this.expected = this.containers.length > 0 ? Expected.Comma : Expected.Document;
    if (this.expected === Expected.Document) this.prefix = ' ';
    return true;
  }

  private end(): void {
    const container = this.containers.at(-1);
    if (!container) return;
    const isBetweenItems = this.expected === Expected.Item || this.expected === Expected.Comma;
    if (container.closer !== '' || !isBetweenItems) {
      const wanted = isBetweenItems ? `'${container.closer}'` : this.expected === Expected.Colon ? "':'" : 'a value';
      const hint = this.isHjson && isBetweenItems ? '. Text without quotes runs to the end of its line' : '';
      throw new TokenFault('UNEXPECTED_END', `The input ends too soon; expected ${wanted}${hint}`);
    }
    this.json += '}';
  }

  /** Whether more text could not change a token that seems to end here. */
  private isSettled(end: number): boolean {
    return this.source.isLast || end + LOOKAHEAD <= this.source.text.length;
  }

  /** The end of what a sticky pattern matches, or `at`. */
  private endOf(pattern: RegExp): number {
    pattern.lastIndex = this.at;
    return pattern.test(this.source.text) ? pattern.lastIndex : this.at;
  }

  private after(closer: string, from: number, what: string): number {
    const { text, isLast } = this.source;
    const index = text.indexOf(closer, from);
    if (index < 0 && isLast) throw new TokenFault('UNEXPECTED_END', `The input ends inside ${what}, which starts here`);
    return index < 0 ? text.length : index + closer.length;
  }

  private quotedEnd(): number {
    const { text, isLast } = this.source;
    const { end, isClosed } = stringEnd(text, this.at);
    if (isClosed || (end === text.length && !isLast)) return end;
    if (end === text.length)
      throw new TokenFault('UNEXPECTED_END', 'The input ends inside a string, which starts here');
    throw new TokenFault('INVALID_STRING', 'A string has no closing quote on its line', end - this.at);
  }

  private emit(end: number, json: string): boolean {
    const piece = ' '.repeat(Math.max(0, this.column - this.jsonColumn - this.prefix.length)) + this.prefix + json;
    this.json += piece;
    this.jsonColumn += piece.length;
    this.prefix = '';
    this.moveTo(end);
    return true;
  }

  /** Goes past text that stands for nothing. */
  private pass(end: number): boolean {
    if (!this.isSettled(end)) return false;
    this.moveTo(end);
    return true;
  }

  private moveTo(end: number): void {
    const { text } = this.source;
    let lineStart = end;
    while (lineStart > this.at && text[lineStart - 1] !== '\n' && text[lineStart - 1] !== '\r') lineStart--;
    if (lineStart > this.at) {
      this.json += '\n'.repeat(countLineBreaks(text.slice(this.at, lineStart)));
      this.column = this.jsonColumn = 0;
    }
    this.column += end - lineStart;
    this.at = end;
  }
}
