import { z } from 'zod';
import { renderJsonSchema as renderStudySchema, toJsonSchema } from '../study/schema.ts';
import { CASE_KEYS } from './definition.ts';
import { AXES, HEAD_KEYS } from './read-file.ts';
import { repeatSchema, stepList } from './repeat.ts';
import { STEP_SCHEMAS } from './steps/index.ts';

type Node = { [key: string]: unknown; properties?: Record<string, Node>; items?: Node; required?: string[] };

const VARIABLE = { $ref: '#/definitions/variable' };

const orVariable = ({ description, ...node }: Node): Node => ({ description, anyOf: [node, VARIABLE] });

function render(schema: z.ZodType): Node {
  const { $schema, ...node } = toJsonSchema(schema);
  return node as Node;
}

/** A variable may stand for any value. */
function allowVariables(node: unknown): unknown {
  if (Array.isArray(node)) return node.map(allowVariables);
  if (typeof node !== 'object' || node === null) return node;
  const inner = Object.entries(node).map(([key, value]: [string, Node]) => {
    if (key === 'items') return [key, orVariable(allowVariables(value) as Node)];
    if (key !== 'properties') return [key, allowVariables(value)];
    const own = Object.entries(value).map(([name, one]) => [name, orVariable(allowVariables(one) as Node)]);
    return [key, Object.fromEntries(own)];
  });
  return Object.fromEntries(inner);
}

/** Gives the JSON Schema of an experiment file, for editors. */
export function renderJsonSchema(): object {
  const study = renderStudySchema() as Node;
  const { before, steps, ...others } = CASE_KEYS;
  const kinds = Object.entries(STEP_SCHEMAS).map(([verb, schema]) => {
    const node = allowVariables(render(schema)) as Node;
    return { ...node, required: [verb] };
  });
  const expect = kinds[0]?.properties?.expect;
  for (const { properties = {} } of kinds) properties.expect = { $ref: '#/definitions/expect' };
  const list = ({ description }: z.ZodType) =>
    orVariable({ description, type: 'array', items: orVariable({ $ref: '#/definitions/step' }) });
  const repeat = allowVariables(render(repeatSchema)) as Node;
  Object.assign(repeat.properties ?? {}, { steps: list(stepList) });
  return {
    ...study,
    title: 'rootlab experiment file',
    properties: {
      ...render(z.object(HEAD_KEYS)).properties,
      ...(allowVariables(render(z.object(others))) as Node).properties,
      ...{ before: list(before), steps: list(steps) },
      ...study.properties,
      ...Object.fromEntries(AXES.map((axis) => [axis, orVariable(study.properties?.[axis] ?? {})])),
    },
    required: ['steps'],
    definitions: {
      variable: { type: 'string', pattern: '\\$\\{[A-Za-z][\\w-]*\\}' },
      step: {
        anyOf: [...kinds, repeat, { type: 'array', items: orVariable({ $ref: '#/definitions/step' }) }],
      },
      expect,
    },
  };
}
