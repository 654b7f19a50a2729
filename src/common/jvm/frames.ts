/** The kinds of frame that dev.sparkloop.wire.Channel writes. */
export const FrameKind = { stdout: 1, stderr: 2, event: 3, probe: 4 } as const;

export interface FrameHandler {
  frame(kind: number, run: number, payload: Buffer): void;
  /** Bytes between frames: what child processes and native code wrote. */
  plain(bytes: Buffer): void;
}

const HEADER_BYTES = 7;

/** Splits a JVM's stdout into frames and plain output, however the chunks fall. */
export class FrameDecoder {
  private readonly marker: Buffer;
  private pending: Buffer = Buffer.alloc(0);

  constructor(
    marker: string,
    private readonly handler: FrameHandler,
  ) {
    this.marker = Buffer.from(marker, 'ascii');
  }

  push(chunk: Buffer): void {
    let rest = this.pending.length === 0 ? chunk : Buffer.concat([this.pending, chunk]);
    for (;;) {
      const found = rest.indexOf(this.marker);
      const plainBytes = found === -1 ? rest.length - this.partialMarkerLength(rest) : found;
      if (plainBytes > 0) this.handler.plain(rest.subarray(0, plainBytes));
      rest = rest.subarray(plainBytes);

      const payloadStart = this.marker.length + HEADER_BYTES;
      if (rest.length < payloadStart) break;
      const end = payloadStart + rest.readUInt16BE(payloadStart - 2);
      if (rest.length < end) break;
      const kind = rest.readUInt8(this.marker.length);
      this.handler.frame(kind, rest.readInt32BE(this.marker.length + 1), rest.subarray(payloadStart, end));
      rest = rest.subarray(end);
    }
    this.pending = rest;
  }

  /** Gives up what only looked like the start of a marker. A torn frame is dropped. */
  end(): void {
    if (this.pending.length > 0 && this.pending.length < this.marker.length) this.handler.plain(this.pending);
    this.pending = Buffer.alloc(0);
  }

  private partialMarkerLength(bytes: Buffer): number {
    for (let length = Math.min(bytes.length, this.marker.length - 1); length > 0; length--) {
      if (this.marker.compare(bytes, bytes.length - length, bytes.length, 0, length) === 0) return length;
    }
    return 0;
  }
}
