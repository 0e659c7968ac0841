// Says where in the whole stream a record or a fault is.
import { badEncodingCause, causeOf } from '../errors/causes.js';
import { excerpt } from '../errors/excerpt.js';
import { pathHint } from '../errors/from-fault.js';
import { hide, JsonError, type JsonErrorCode, type Place } from '../errors/json-error.js';
import { Position } from '../native/events.js';
import { type Fault, Problem } from '../native/fault.js';
import { Framing, type Harvest, OnFault } from '../native/splitter.js';
import type { Origin } from './origin.js';
import type { StreamSettings } from './settings.js';

/** What is known of where the text comes from. */
export interface Provenance {
  readonly origin: Origin;
  readonly isTrusted: boolean;
  readonly badEncoding: string | undefined;
}

/** Some of the stream's text, with one known place in it. */
export interface Stretch {
  readonly harvest: Pick<Harvest, 'text' | 'settled' | 'line' | 'column'>;
  /** The offset in the stream's UTF-8 of the start of its text. */
  readonly start: number;
}

/** A harvest, with what places it in the stream. */
export interface Pass extends Stretch {
  readonly harvest: Harvest;
  /** Whether the source has ended with it. */
  readonly isLast: boolean;
}

const CONTEXT = 256;
const HOW_TO_SKIP = ". It cannot be skipped, as records may span lines; if each is on its own, pass `framing: 'lines'`";

/** Offsets must be asked for in ascending order. */
export class Places {
  private counted = 0;

  constructor(
    private readonly settings: StreamSettings,
    readonly provenance: Provenance,
    /** The source, if it is a string. */
    private readonly string: string | undefined,
  ) {}

  /** The source's offset for one in a pass's text. */
  offsetOf({ harvest, start }: Stretch, at: number): number {
    const { origin } = this.provenance;
    if (origin.isDirect) return origin.offset + start + at;
    if (start + at > this.counted) {
      origin.advance(harvest.text.subarray(this.counted - start, at));
      this.counted = start + at;
    }
    return origin.offset;
  }

  /** An error about the text of one record, which starts at `at`, as an error of the stream. */
  ofRecord(error: JsonError, pass: Pass, at: number, line: number, column: number, record: number): JsonError {
    const placed = this.error(error.code, error.reason, record, {
      offset: this.provenance.isTrusted
        ? this.offsetOf(pass, at) + error.offset
        : this.offsetOf(pass, at + error.offset),
      line: line + error.line - 1,
      column: error.line === 1 ? column + error.column - 1 : error.column,
      pointer: error.pointer,
      excerpt: error.excerpt,
    });
    if (error.issues) hide(placed, 'issues', error.issues);
    return placed;
  }

  /** Whether the text stops at this fault because its bytes could not be decoded. That is never skipped. */
  isBadEncoding({ offset, problem }: Fault, { harvest, isLast }: Pass): boolean {
    const isAtEnd = offset >= harvest.text.length - (problem === Problem.EarlyEnd ? 0 : 1);
    return isLast && isAtEnd && this.provenance.badEncoding !== undefined;
  }

  ofSyntax(found: Fault & { isSkipped: boolean }, pass: Pass, record: number): JsonError {
    // With the whole text at hand, a message may look past the end of the line, as that of `parse` does.
    const fault = this.settings.readsAll
      ? { ...found, after: pass.harvest.text.subarray(found.offset, found.offset + CONTEXT) }
      : found;
    if (this.isBadEncoding(fault, pass)) return this.ofBadEncoding(pass, record, fault);
    const { framing, onFault, maxDepth, maxBytes } = this.settings;
    const inStream = { ...fault, offset: pass.start + fault.offset };
    let [code, reason] = causeOf(inStream, { isString: this.provenance.isTrusted, maxDepth });
    const hint = this.string === undefined ? undefined : pathHint(this.string);
    if (hint) reason = hint;
    else if (fault.problem === Problem.LongRecord)
      reason = `A record is larger than the ${maxBytes} bytes that \`maxBytes\` allows`;
    else if (framing !== Framing.Single) {
      if (code === 'EMPTY') [code, reason] = ['UNEXPECTED_END', 'The input ends too soon; expected a value'];
      if (code === 'UNEXPECTED_END' && fault.after.length > 0) reason = reason.replace('The input', 'The line');
      if (reason.startsWith('A second document')) reason = 'A second document follows the first on its line';
      if (onFault !== OnFault.Stop && !fault.isSkipped) reason += HOW_TO_SKIP;
    }
    const offset = this.offsetOf(pass, fault.offset);
    return this.error(code, reason, record, { ...fault, offset, excerpt: excerpt(fault.before, fault.after) });
  }

  /** The text ends with one byte that stands for those which could not be decoded. */
  ofBadEncoding(pass: Pass, record: number, fault?: Fault): JsonError {
    const [code, reason] = badEncodingCause(this.provenance.badEncoding);
    const last = pass.harvest.text.length - 1;
    const place = fault ? { ...fault, excerpt: excerpt(fault.before, fault.after) } : this.endOf(pass, last);
    return this.error(code, reason, record, { ...place, offset: this.offsetOf(pass, last) });
  }

  /** An error of the source itself, which came after this text. */
  ofSource(error: JsonError, stretch: Stretch, record: number): JsonError {
    const { length } = stretch.harvest.text;
    return this.error(error.code, error.reason, record, {
      ...this.endOf(stretch, length),
      offset: this.offsetOf(stretch, length),
    });
  }

  private endOf({ harvest }: Stretch, end: number): Omit<Place, 'offset'> {
    const { text, settled, line, column } = harvest;
    const rest = new Position();
    rest.advance(text.subarray(Math.min(settled, end), end));
    return {
      line: line + rest.line - 1,
      column: rest.line === 1 ? column + rest.column - 1 : rest.column,
      pointer: '',
      excerpt: excerpt(text.subarray(Math.max(0, end - CONTEXT), end), text.subarray(end)),
    };
  }

  private error(code: JsonErrorCode, reason: string, record: number, place: Place): JsonError {
    return new JsonError(code, reason, place, this.settings.framing === Framing.Single ? undefined : record);
  }
}
