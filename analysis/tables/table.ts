export type Judgement = 'good' | 'doubtful' | 'bad' | 'neutral';

/** An analyzer gives a row a judgement. Priming rows have the four outcomes of the 2023 study instead. */
export type Grade = 'ok' | 'resolvedOnly' | 'primedOnly' | 'neither' | 'unknown' | Judgement | 'error';

/** The grades, best first, with the 2023 study's colours. A cue is the sign that replaces the colour in plain text. */
export const GRADES = {
  ok: { colour: 'green', cue: '' },
  good: { colour: 'green', cue: '✓' },
  unknown: { colour: null, cue: '?' },
  neutral: { colour: null, cue: '' },
  resolvedOnly: { colour: 'orange', cue: 'R' },
  primedOnly: { colour: 'yellow', cue: 'P' },
  doubtful: { colour: 'yellow', cue: '!' },
  neither: { colour: 'red', cue: '✗' },
  bad: { colour: 'red', cue: '✗' },
  error: { colour: 'grey', cue: '' },
} as const satisfies Record<Grade, { colour: string | null; cue: string }>;

export type Colour = NonNullable<(typeof GRADES)[Grade]['colour']>;

export const rankGrade = (grade: Grade): number => Object.keys(GRADES).indexOf(grade);

/** Every grade below neutral is a failure, except a lab error, which says nothing of the resolver. */
export const isFailure = (grade: Grade): boolean =>
  grade !== 'error' && rankGrade(grade) > rankGrade('neutral');

/** What went over TCP: a priming query, only other queries, or something that the row does not name. */
export type TcpUse = 'priming' | 'other' | 'unknown';

/** An outcome as a table shows it. */
export interface ShownOutcome {
  grade: Grade;
  /** The outcome in words. */
  outcome: string;
  /** It failed a test query, and resolved the last one. */
  recovered: boolean;
}

/**
 * A worse outcome never has a milder colour: yellow if the resolver only kept its hints, orange if it lost an
 * answer and recovered, and red if it did not recover. The 2023 study ranked priming above resolving.
 */
export function colourOf(mark: Pick<Mark, 'grade'> & Partial<Mark>): Colour | null {
  const { grade, recovered, studyStyle } = mark;
  if (studyStyle) return GRADES[grade].colour;
  if (grade === 'resolvedOnly') return 'yellow';
  if (grade === 'primedOnly' || grade === 'neither') return recovered ? 'orange' : 'red';
  return GRADES[grade].colour;
}

/** One cell of a table. It sums up its runs, and shows the worst outcome among them. */
export interface Mark extends ShownOutcome {
  text: string;
  tcp: TcpUse | null;
  /** This many of the `repeats` that gave a finding had this outcome. */
  agreed: number;
  repeats: number;
  /** The ways in which repeats failed, the worst first. */
  failures: (ShownOutcome & { count: number })[];
  /** How many repeats had a lab error. */
  errors: number;
  /** The `index` of each run. */
  runs: number[];
  /** It has the 2023 study's colours, and counts a resolver that kept its hints as failed. */
  studyStyle?: boolean;
}

/** The default values of a mark, for one run. */
export const PLAIN_MARK: Mark = {
  ...{ text: '', grade: 'neutral', outcome: '', recovered: false, tcp: null },
  ...{ agreed: 1, repeats: 1, failures: [], errors: 0, runs: [] },
};

export interface Table {
  title: string;
  /** What the rows are. */
  corner: string;
  columns: string[];
  /** A page may fold it away under its title. */
  detail?: boolean;
  /** A string is plain text, and null was not run. */
  rows: { label: string; cells: (Mark | string | null)[] }[];
}

/** A line of a summary: what it is about, the result in a few words, and the evidence. */
export interface VerdictLine extends Pick<ShownOutcome, 'grade'>, Partial<Pick<ShownOutcome, 'recovered'>> {
  subject: string;
  about?: string;
  verdict: string;
  details: string[];
}

/** A report is a list of these, and each output format knows how to write them. Backticks mark code. */
export type Block =
  | { kind: 'heading'; text: string }
  | { kind: 'answer'; title: string; text: string }
  | { kind: 'verdicts'; title: string; columns: string[]; lines: VerdictLine[] }
  | { kind: 'paragraph'; text: string }
  | { kind: 'list'; title?: string; items: string[] }
  | { kind: 'legend'; about: string; keys: { sample: Mark; meaning: string }[] }
  | { kind: 'table'; table: Table };

export const asBlocks = (tables: Table[]): Block[] => tables.map((table) => ({ kind: 'table', table }));

export const isMark = (cell: Mark | string | null): cell is Mark => typeof cell === 'object' && cell !== null;
export const marksOf = (table: Table): Mark[] => table.rows.flatMap(({ cells }) => cells.filter(isMark));

/** Text from captures, logs and study files must not steer a terminal or break a line. */
export const oneLine = (text: string): string =>
  text.replace(/\s*[\r\n]\s*/g, ' ').replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, ' ');

/** Writes the code between backticks and the prose around it, each in its own way. */
export const mapProse = (text: string, prose: (text: string) => string, code: (text: string) => string) =>
  oneLine(text)
    .split(/`([^`]+)`/)
    .map((part, index) => (index % 2 ? code(part) : prose(part)))
    .join('');

/** Gives a table of texts, whose first column labels the rows. Columns that are empty throughout are left out. */
export function plainTable(title: string, [corner = '', ...columns]: string[], lines: string[][]): Table {
  const rows = lines.map(([label = '', ...cells]) => ({ label, cells }));
  const used = columns.map((_, index) => rows.some(({ cells }) => cells[index]));
  const keep = (cells: string[]) => cells.filter((_, index) => used[index]);
  return {
    title,
    corner,
    columns: keep(columns),
    rows: rows.map(({ label, cells }) => ({ label, cells: keep(cells) })),
  };
}
