import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { type Mix, questionsOfMix } from './mix.ts';

/** A file holds questions in wire format, each after two bytes that give its length. */
export type QuestionSource = { mix: Mix } | { path: string };

/** A cursor gives one question after another. A later cursor can go on from its `position`. */
export interface QuestionCursor {
  position: number;
  next(): string;
  close(): void;
}

const CHUNK_BYTES = 65_536;
const LONGEST_ENTRY = 2 + 255 + 4;

/** After the file's last question comes its first again. */
function readFile(path: string, position: number): QuestionCursor {
  const file = openSync(path, 'r');
  const [{ size }, chunk] = [fstatSync(file), Buffer.alloc(CHUNK_BYTES)];
  let start = Number.NEGATIVE_INFINITY;
  return {
    position,
    next() {
      if (this.position >= size) this.position = 0;
      if (this.position < start || this.position + LONGEST_ENTRY > start + CHUNK_BYTES) {
        start = this.position;
        readSync(file, chunk, 0, CHUNK_BYTES, start);
      }
      const at = this.position - start;
      const length = 2 + chunk.readUInt16BE(at);
      this.position += length;
      return chunk.toString('latin1', at + 2, at + length);
    },
    close: () => closeSync(file),
  };
}

/** Every resolver and every tick of a step has the same mix, so the last one is kept. */
let last: { key: string; questionAt: ReturnType<typeof questionsOfMix> } | undefined;

export function openQuestions(source: QuestionSource, position: number): QuestionCursor {
  if ('path' in source) return readFile(source.path, position);
  const key = JSON.stringify(source.mix);
  if (last?.key !== key) last = { key, questionAt: questionsOfMix(source.mix) };
  const { questionAt } = last;
  return {
    position,
    next() {
      return questionAt(this.position++);
    },
    close() {},
  };
}
