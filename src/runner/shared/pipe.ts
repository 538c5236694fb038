// One thread's blocking talk with the engine. Nothing else runs while it waits, so values stay as they are.
import fs from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { LineReader } from '../../protocol/line-reader';
import type { TestEvent, TestQuestions, TestRequest } from '../../protocol/test-messages';
import { endOwnGroup } from '../../system/end-processes';

const { readSync, writeSync } = fs;
const { parse, stringify } = JSON;
const { pid } = process;

export class Pipe {
  private readonly buffer = Buffer.allocUnsafeSlow(1 << 16);
  private readonly decoder = new StringDecoder();
  private readonly lines = new LineReader();
  private readonly unread: string[] = [];
  private lastQuestion = 0;

  constructor(private readonly descriptor: number) {}

  readonly write = (lines: string): void => {
    const bytes = Buffer.from(lines);
    for (let done = 0; done < bytes.length;)
      done += this.persist(() => writeSync(this.descriptor, bytes, done));
  };

  tell(event: TestEvent): void {
    // The leading break ends a line that an earlier process left unfinished.
    this.write(`\n${stringify(event)}\n`);
  }

  ask<Name extends keyof TestQuestions>(
    name: Name,
    input: Parameters<TestQuestions[Name]>[0],
  ): ReturnType<TestQuestions[Name]> {
    const id = `${pid} ${++this.lastQuestion}`;
    this.tell({ type: 'asks', id, name, input } as TestEvent);
    for (;;) {
      const message = this.next();
      if (message.type === 'answer' && message.id === id)
        return message.output as ReturnType<TestQuestions[Name]>;
    }
  }

  next(): TestRequest {
    for (;;) {
      const line = this.unread.shift();
      if (line === undefined) this.read();
      try {
        if (line) return parse(line) as TestRequest;
      } catch {
        // An earlier process had read the start of it.
      }
    }
  }

  private read(): void {
    const { descriptor, buffer } = this;
    const size = this.persist(() => readSync(descriptor, buffer, 0, buffer.length, null));
    if (size === 0) endOwnGroup();
    this.unread.push(...this.lines.read(this.decoder.write(buffer.subarray(0, size))));
  }

  private persist(call: () => number): number {
    for (;;) {
      try {
        return call();
      } catch (error) {
        if (!/^E(INTR|AGAIN)$/.test(String((error as NodeJS.ErrnoException).code))) endOwnGroup();
      }
    }
  }
}
