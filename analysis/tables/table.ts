export type Judgement = 'good' | 'doubtful' | 'bad' | 'neutral';

/** An analyzer gives a row a judgement. Priming rows have the four outcomes of the 2023 study instead. */
export type Grade = 'ok' | 'resolvedOnly' | 'primedOnly' | 'neither' | 'unknown' | Judgement | 'error';

/** The best grade comes first, and the colours are the 2023 study's. In plain text, the sign replaces the colour. */
export const GRADES = {
  ok: { colour: 'green', sign: '' },
  good: { colour: 'green', sign: '✓' },
  unknown: { colour: null, sign: '?' },
  neutral: { colour: null, sign: '' },
  resolvedOnly: { colour: 'orange', sign: 'R' },
  primedOnly: { colour: 'yellow', sign: 'P' },
  doubtful: { colour: 'yellow', sign: '!' },
  neither: { colour: 'red', sign: '✗' },
  bad: { colour: 'red', sign: '✗' },
  error: { colour: 'grey', sign: '' },
} as const satisfies Record<Grade, { colour: string | null; sign: string }>;

export type Colour = NonNullable<(typeof GRADES)[Grade]['colour']>;

export const rankGrade = (grade: Grade): number => Object.keys(GRADES).indexOf(grade);

/** Every grade below neutral is a failure, except a lab error, which says nothing of the resolver. */
export const isFailure = (grade: Grade): boolean =>
  grade !== 'error' && rankGrade(grade) > rankGrade('neutral');

/** TCP carried a priming query, only other queries, or something that the row does not name. */
export type TcpUse = 'priming' | 'other' | 'unknown';

/** A table shows this much of an outcome. */
export interface ShownOutcome {
  grade: Grade;
  /** The outcome is in words. */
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

/** A mark is one cell of a table. It sums up its runs, and shows the worst outcome among them. */
export interface Mark extends ShownOutcome {
  text: string;
  tcp: TcpUse | null;
  /** This many of the `repeats` that gave a finding had this outcome. */
  agreed: number;
  repeats: number;
  /** Repeats failed in these ways, and the worst comes first. */
  failures: (ShownOutcome & { count: number })[];
  /** This many repeats had a lab error. */
  errors: number;
  /** Each run is given by its `index`. */
  runs: number[];
  /** It has the 2023 study's colours, and counts a resolver that kept its hints as failed. */
  studyStyle?: boolean;
}

/** A mark of one run has these values by default. */
export const PLAIN_MARK: Mark = {
  ...{ text: '', grade: 'neutral', outcome: '', recovered: false, tcp: null },
  ...{ agreed: 1, repeats: 1, failures: [], errors: 0, runs: [] },
};

export interface Table {
  title: string;
  /** The corner says what the rows are. */
  corner: string;
  columns: string[];
  /** A page may fold it away under its title. */
  detail?: boolean;
  /** A string is plain text, and null was not run. */
  rows: { label: string; cells: (Mark | string | null)[] }[];
}

/** A line of a summary has its subject, the result in a few words, and the evidence. */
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
