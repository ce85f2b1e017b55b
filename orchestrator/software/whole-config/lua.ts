// Lua is only searched here, for calls and for the files that it names. It runs nowhere but in the lab.

import { resolve } from 'node:path';
import { type ConfigFiles, lineAt, type Place, spellPlace } from './files.ts';

export interface LuaCall extends Place {
  name: string;
  /** This is the text from the end of its name to the end of its arguments. */
  text: string;
  strings: string[];
}

const STRING = /"((?:[^"\\\n]|\\[\s\S])*)"|'((?:[^'\\\n]|\\[\s\S])*)'|\[\[([\s\S]*?)\]\]/g;
const COMMENT_OR_STRING = new RegExp(String.raw`--\[(=*)\[[\s\S]*?\]\1\]|--.*|${STRING.source}`, 'g');
const CALL = /([\w.:]+)(?=(\s*(?:\((?:[^()]|\([^()]*\))*\)?|"[^"\n]*"|'[^'\n]*')))/g;

/** These functions read a file that may decide what the resolver trusts. */
const READS_FILE = /^(dofile|loadfile|readTrustAnchorsFromFile|trust_anchors\.(add_file|config))$/;

const stringsIn = (text: string) => [...text.matchAll(STRING)].map(([, a, b, c]) => a ?? b ?? c ?? '');

/** Gives the calls of a Lua file and of those that it loads, and takes the files that they name. */
export function readLua(from: Place, file: string, files: ConfigFiles, dir: string): LuaCall[] {
  const code = files
    .require(file, from)
    .replace(COMMENT_OR_STRING, (found) => (found.startsWith('--') ? found.replace(/.+/g, '') : found));
  for (const path of stringsIn(code)) if (/^\/[\w.-]+\/[^\n]*$/.test(path)) files.take(resolve(path));
  return [...code.matchAll(CALL)].flatMap(({ 1: name = '', 2: text = '', index }) => {
    const call = { file, line: lineAt(code, index), name, text, strings: stringsIn(text) };
    const [path] = call.strings;
    if (!path || isComputed(call)) return [call];
    if (/^(do|load)file$/.test(name)) return readLua(call, resolve(dir, path), files, dir);
    if (/file|add_hosts|rpz|tls|trust_anchors\.config/i.test(name))
      for (const one of call.strings.filter((text) => /^[\w./-]+\.\w+$/.test(text)))
        files.take(resolve(dir, one));
    return [call];
  });
}

const isComputed = ({ name, text }: LuaCall) =>
  READS_FILE.test(name) && !/^\s*\(?\s*("[^"]*"|'[^']*')\s*([,)]|$)/.test(text);

/** Says where Lua reads something that the lab cannot find without running it. */
export function findUnfollowed(calls: LuaCall[]): string | undefined {
  const call = calls.find((one) => isComputed(one) || /^(io\.popen|os\.(execute|getenv))$/.test(one.name));
  return call && `the lab cannot follow the call of ${call.name} in ${spellPlace(call)}`;
}
