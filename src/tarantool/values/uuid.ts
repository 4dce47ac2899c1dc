import { UsageError } from '../errors.js';
import { type Encoded, encodeExtension, ExtensionType, TarantoolValue } from './encoded.js';

const NOTATION = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

export class Uuid extends TarantoolValue {
  readonly text: string;

  constructor(text: string) {
    super();
    if (!NOTATION.test(text)) throw new UsageError(`${JSON.stringify(text)} is not a UUID`);
    this.text = text.toLowerCase();
  }

  static decode(payload: Buffer): Uuid {
    return new Uuid(payload.toString('hex').replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'));
  }

  encode(): Encoded {
    return encodeExtension(ExtensionType.uuid, Buffer.from(this.text.replaceAll('-', ''), 'hex'));
  }

  override toString(): string {
    return this.text;
  }

  toJSON(): string {
    return this.text;
  }
}
